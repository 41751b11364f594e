version: 1
tables:
  members:
    containers:
    - columns: [id, 'on', name]
      padding: 0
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
  objective: time
  model: exact
  machine: default
  machine_hash: e93934d8f0
  tables:
    members: {rows: 20000, schema_hash: 0ec1d10eca, layout_hash: d2f31bfe45}
    loans: {rows: 400000, schema_hash: ac384cd4c9, layout_hash: 4966192f79}
  queries:
    one_loan: {weight: 5000, cost: 20.0478, hash: 81592398a5}
    open_fees: {weight: 2.5, cost: 122683, hash: 87926d9d7b}
    late_fees: {weight: 1, cost: 238121, hash: 64ef4dc71c}
    branch_fees: {weight: 1, cost: 166121, hash: 4d690fb841}
    by_town: {weight: 1, cost: 1550, hash: ad5250156e}
    member_loans: {weight: 30, cost: 67.843, hash: 10f1c54802}
    letters:
      weight: 1
      cost: 4191.09
      hash: 9976c33295
      rows: [200, 20000, 64]
    enrol:
      weight: 10
      cost: 20.5882
      hash: 09d2dc6b65
      rows: [2, 3]
waivers:
  - {finding: query-regression, query: by_town, reason: The town report grows in spring., up_to: 900%, until: 2999-06-30}
  - {finding: query-regression, query: letters, reason: "Letters: sent at night."}
  - {finding: regression, reason: More members were expected., up_to: 50%}
  - {finding: regret, reason: The move waits for the new server.}
  - {finding: budget, reason: More memory is on order., until: 2020-01-31}
