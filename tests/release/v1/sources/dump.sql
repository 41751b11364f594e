create table birds (id integer primary key, name text, grams integer);
create table sightings (
    id bigint primary key,
    bird_id integer references birds (id),
    seen date,
    flock integer,
    height numeric(6, 2)
) partition by range (seen);
create table sightings_2024 partition of sightings for values from ('2024-01-01') to ('2025-01-01');
create index on sightings (bird_id);
create view flocks (bird, size) as select bird_id, flock from sightings where flock > 1;
