version: 1
rules: {memory_budget: 64 MiB}
tables:
  members:
    containers:
      - {columns: [id, name, town, joined, on], padding: 3}
    frozen: 0.5
    encodings: {truncation: [id], dictionary: [town], run-length: [on], bit-packing: [joined]}
    dictionaries: {packed: [name]}
  loans:
    containers:
      - {columns: [state, due, fee]}
      - {columns: [id, member_id, branch, slip, note, extra_1, extra_2, extra_3]}
    frozen: 0.875
    encodings: {1-byte: [state], 2-byte: [member_id], 4-byte: [id], fast: [due, fee], small: [branch, extra_1]}
    evicted: [slip, note]
    dictionaries: {evicted: [note]}
    filters:
      - {kind: positional, columns: [due]}
      - {kind: histogram, columns: [due, fee]}
      - {kind: quotient, columns: [branch]}
    indexes: [[member_id, due]]
baseline:
  model_version: 1
  objective: time
  model: exact
  machine: default
  machine_hash: e93934d8f0
  tables:
    members: {rows: 20000, schema_hash: 0ec1d10eca, layout_hash: 404041249f}
    loans: {rows: 400000, schema_hash: ac384cd4c9, layout_hash: 8756deccb6}
  queries:
    one_loan: {weight: 5000, cost: 55787.1, hash: 81592398a5}
    open_fees: {weight: 2.5, cost: 166592, hash: 87926d9d7b}
    late_fees: {weight: 1, cost: 327831, hash: 64ef4dc71c}
    branch_fees: {weight: 1, cost: 602634, hash: 4d690fb841}
    by_town: {weight: 1, cost: 8480.01, hash: ad5250156e}
    member_loans: {weight: 30, cost: 144.198, hash: 10f1c54802}
    letters:
      weight: 1
      cost: 23055.1
      hash: 9976c33295
      rows: [200, 20000, 64]
    enrol:
      weight: 10
      cost: 37.9653
      hash: 09d2dc6b65
      rows: [2, 3]
