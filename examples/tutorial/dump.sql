--
-- PostgreSQL database dump
--

\restrict tutorial

-- Dumped from database version 15.18 (Debian 15.18-0+deb12u1)
-- Dumped by pg_dump version 15.18 (Debian 15.18-0+deb12u1)

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

--
-- Name: pg_stat_statements; Type: EXTENSION; Schema: -; Owner: -
--

CREATE EXTENSION IF NOT EXISTS pg_stat_statements WITH SCHEMA public;


--
-- Name: EXTENSION pg_stat_statements; Type: COMMENT; Schema: -; Owner: -
--

COMMENT ON EXTENSION pg_stat_statements IS 'track planning and execution statistics of all SQL statements executed';


SET default_tablespace = '';

SET default_table_access_method = heap;

--
-- Name: depots; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.depots (
    id integer NOT NULL,
    code character(4) NOT NULL,
    city text NOT NULL,
    country character(2) NOT NULL
);


--
-- Name: parcels; Type: TABLE; Schema: public; Owner: -
--

CREATE TABLE public.parcels (
    id bigint NOT NULL,
    sender_id integer NOT NULL,
    depot_id integer NOT NULL,
    status smallint NOT NULL,
    service smallint NOT NULL,
    booked_on date NOT NULL,
    due_on date NOT NULL,
    delivered_at timestamp without time zone,
    weight_g integer,
    length_mm integer,
    width_mm integer,
    height_mm integer,
    price numeric(10,2) NOT NULL,
    surcharge numeric(10,2),
    insured_value numeric(12,2),
    currency character(3),
    from_name text,
    from_street text,
    from_postcode text,
    from_city text,
    from_country character(2),
    from_phone text,
    to_name text,
    to_street text,
    to_postcode text,
    to_city text,
    to_country character(2),
    to_phone text,
    to_email text,
    to_latitude double precision,
    to_longitude double precision,
    reference text,
    contents text,
    customs_code integer,
    label uuid,
    needs_signature boolean,
    is_fragile boolean,
    attempts smallint,
    created_at timestamp without time zone NOT NULL,
    updated_at timestamp without time zone NOT NULL
);


--
-- Name: depots depots_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.depots
    ADD CONSTRAINT depots_pkey PRIMARY KEY (id);


--
-- Name: parcels parcels_pkey; Type: CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.parcels
    ADD CONSTRAINT parcels_pkey PRIMARY KEY (id);


--
-- Name: parcels_sender_id_idx; Type: INDEX; Schema: public; Owner: -
--

CREATE INDEX parcels_sender_id_idx ON public.parcels USING btree (sender_id);


--
-- Name: parcels parcels_depot_id_fkey; Type: FK CONSTRAINT; Schema: public; Owner: -
--

ALTER TABLE ONLY public.parcels
    ADD CONSTRAINT parcels_depot_id_fkey FOREIGN KEY (depot_id) REFERENCES public.depots(id);


--
-- PostgreSQL database dump complete
--

\unrestrict tutorial

