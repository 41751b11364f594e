version: 1
rules:
  max_padding: 0.1
  max_containers: 2
  together:
  - [loans.fee, loans.slip]
  apart:
  - [loans.state, loans.due]
tables:
  members:
    containers:
    - columns: [id, 'on', name, joined]
      padding: 0
    - columns: [town]
      padding: 0
  loans:
    containers:
    - columns: [fee, slip, branch, id, member_id, note, extra_1, extra_2, extra_3, due]
      padding: 0
    - columns: [state]
      padding: 0
baseline:
  model_version: 1
  objective: time
  model: exact
  machine: default
  machine_hash: e93934d8f0
  tables:
    members: {rows: 20000, schema_hash: 0ec1d10eca, layout_hash: 563e20c6cd}
    loans: {rows: 400000, schema_hash: ac384cd4c9, layout_hash: 05fa4141b0}
  queries:
    one_loan: {weight: 5000, cost: 12.7473, hash: 81592398a5}
    open_fees: {weight: 2.5, cost: 132937, hash: 87926d9d7b}
    late_fees: {weight: 1, cost: 1052520, hash: 64ef4dc71c}
    branch_fees: {weight: 1, cost: 1243220, hash: 4d690fb841}
    by_town: {weight: 1, cost: 1550, hash: ad5250156e}
    member_loans: {weight: 30, cost: 86.3945, hash: 10f1c54802}
    letters:
      weight: 1
      cost: 9778.29
      hash: 9976c33295
      rows: [200, 20000, 64]
    enrol:
      weight: 10
      cost: 15.4882
      hash: 09d2dc6b65
      rows: [2, 3]
