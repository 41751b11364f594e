# Skipped broken: "unknown column 'wings'"
version: 1
queries:
  - name: one_sighting
    weight: 500
    sql: |
      select * from sightings where id = $1

  - name: large_flocks
    weight: 3
    sql: |
      select sum(height) from sightings_2024 where flock > 6

  - name: flock_sizes
    sql: |
      select b.name, sum(f.size) from flocks f join birds b on b.id = f.bird group by b.name
