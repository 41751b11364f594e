# A lending library, typed by hand with every key of a schema.
version: 1
tables:
  members:
    rows: 20_000
    key: [id]
    columns:
      id: int
      name: {type: text, distinct: 19000}
      town: {type: varchar(30), distinct: 40}
      joined: &day {type: date, min: 2020-01-01, max: 2025-12-31}
      on: boolean
  loans:
    rows: 4e5
    key: [id]
    indexes: [[member_id]]
    sorted_by: [id]
    partitions: [loans_old, loans_new]
    columns:
      id: {type: bigint, min: 1, max: 400000}
      member_id: {type: int, references: members.id}
      state: {type: char(8), distinct: 4}
      due: {<<: *day, distinct: 2000}
      fee: {type: "decimal(9, 2)", min: 0, max: 50, nulls: 25%}
      branch: {type: int, width: 8, distinct: 20, min: 1, max: 20}
      slip: {width: 24}
      note: {type: text, distinct: 300000}
      extra: {type: int, min: 0, max: 1000, repeat: 3}
views:
  late: select id, fee from loans where due < date '2021-01-01'
  fees:
    sql: select `branch`, `fee` from `loans`
    columns: [place, amount]
    dialect: mysql
