version: 1
tables:
  members:
    containers:
    - columns: [id, 'on', name]
      padding: 7
    - columns: [town]
      padding: 0
    - columns: [joined]
      padding: 0
  loans:
    containers:
    - columns: [id, member_id, slip, note, extra_1, extra_2, extra_3]
      padding: 12
    - columns: [state]
      padding: 0
    - columns: [due]
      padding: 0
    - columns: [fee]
      padding: 0
    - columns: [branch]
      padding: 0
baseline:
  model_version: 1
  objective: lines
  model: paper
  machine: default
  machine_hash: e93934d8f0
  tables:
    members: {rows: 20000, schema_hash: 0ec1d10eca, layout_hash: c872090e0b}
    loans: {rows: 400000, schema_hash: ac384cd4c9, layout_hash: 4966192f79}
  queries:
    one_loan: {weight: 5000, cost: 4.99987, hash: 81592398a5}
    open_fees: {weight: 2.5, cost: 31153.8, hash: 87926d9d7b}
    late_fees: {weight: 1, cost: 44057.5, hash: 64ef4dc71c}
    branch_fees: {weight: 1, cost: 75000, hash: 4d690fb841}
    by_town: {weight: 1, cost: 1250, hash: ad5250156e}
    member_loans: {weight: 30, cost: 20.9849, hash: 10f1c54802}
    letters:
      weight: 1
      cost: 3105.39
      hash: 9976c33295
      rows: [200, 20000, 64]
    enrol:
      weight: 10
      cost: 5.747
      hash: 09d2dc6b65
      rows: [2, 3]
