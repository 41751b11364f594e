version: 1
tables:
  birds:
    rows: 4
    key: [id]
    sorted_by: [id]
    columns:
      id: {type: integer, distinct: 4, min: 1, max: 4}
      name: {type: text, distinct: 4}
      grams: {type: integer, distinct: 3, min: 10, max: 1500, nulls: 0.25}
  sightings:
    rows: 50_000
    key: [id]
    partitions: [sightings_2024]
    indexes: [[bird_id]]
    columns:
      id: bigint
      bird_id: {type: integer, references: birds.id}
      seen: date
      flock: integer
      height: "numeric(6, 2)"
views:
  flocks:
    columns: [bird, size]
    sql: |
      select bird_id, flock from sightings where flock > 1
