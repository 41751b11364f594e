version: 1
rules: {memory_budget: 24039462}
tables:
  members:
    containers:
    - columns: [id, 'on', name]
      padding: 0
    - columns: [town]
      padding: 0
    - columns: [joined]
      padding: 0
    frozen: 1
    encodings:
      1-byte: [town]
      small: [id, name, joined, 'on']
  loans:
    containers:
    - columns: [id, slip, note, extra_1, extra_2, extra_3]
      padding: 0
    - columns: [member_id]
      padding: 0
    - columns: [state]
      padding: 0
    - columns: [due]
      padding: 0
    - columns: [fee]
      padding: 0
    - columns: [branch]
      padding: 0
    frozen: 0.75
    encodings:
      1-byte: [state]
      2-byte: [member_id, fee]
      small: [due, branch]
    evicted: [id, slip, note, extra_1, extra_2, extra_3]
    dictionaries:
      packed: [note]
    indexes: []
baseline:
  model_version: 1
  objective: time
  model: exact
  machine: default
  machine_hash: e93934d8f0
  tables:
    members: {rows: 20000, schema_hash: 0ec1d10eca, layout_hash: ff712a91d9}
    loans: {rows: 400000, schema_hash: ac384cd4c9, layout_hash: 9a881e71ca}
  queries:
    one_loan: {weight: 5000, cost: 47824, hash: 81592398a5}
    open_fees: {weight: 2.5, cost: 100307, hash: 87926d9d7b}
    late_fees: {weight: 1, cost: 495216, hash: 64ef4dc71c}
    branch_fees: {weight: 1, cost: 459062, hash: 4d690fb841}
    by_town: {weight: 1, cost: 8387.8, hash: ad5250156e}
    member_loans: {weight: 30, cost: 25029.6, hash: 10f1c54802}
    letters:
      weight: 1
      cost: 32427.8
      hash: 9976c33295
      rows: [200, 20000, 64]
    enrol:
      weight: 10
      cost: 82.7355
      hash: 09d2dc6b65
      rows: [2, 3]
