-- name: one_sighting
-- weight: 500
select * from sightings where id = $1;

-- name: large_flocks
-- weight: 3
select sum(height) from sightings_2024 where flock > 6;

-- name: flock_sizes
select b.name, sum(f.size) from flocks f join birds b on b.id = f.bird group by b.name;

-- name: broken
-- weight: 4
select wings from birds;

set search_path = public;
