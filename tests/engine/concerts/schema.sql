-- Ensembles tour halls, and at each concert they perform some works.
create table towns (id int primary key, name varchar(20), country varchar(20), coastal boolean);
create table halls (
    id int primary key, town int references towns (id), name varchar(30), seats int, opened date
);
create table ensembles (
    id int primary key, home int references towns (id), name varchar(30), kind varchar(12)
);
create table players (
    id int primary key,
    ensemble int references ensembles (id),
    teacher int references players (id),
    instrument varchar(12),
    fee decimal(9, 2)
);
create table composers (
    id int primary key, birthplace int references towns (id), name varchar(30), born smallint
);
create table works (
    id int primary key, composer int references composers (id), title varchar(40), minutes smallint
);
create table concerts (
    id int primary key,
    hall int references halls (id),
    ensemble int references ensembles (id),
    day date,
    sold int,
    price decimal(7, 2)
);
create table performances (
    concert int references concerts (id),
    slot smallint,
    work int references works (id),
    soloist int references players (id),
    rating double precision,
    primary key (concert, slot)
);
create index on concerts (day);
create index on concerts (hall);
create index on performances (work);
