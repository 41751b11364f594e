# Typed by hand with every key of a workload.
version: 1
dialect: postgres
queries:
  - name: one_loan
    weight: 5_000
    sql: select * from loans where id = $1
  - name: open_fees
    weight: 2.5
    sql: |
      select sum(fee) from loans_new
      where state = 'open'
    selectivity: {loans.state: 2%}
  - name: late_fees
    sql: select sum(fee) from late
  - name: branch_fees
    sql: select place, sum(amount) from fees group by place
  - name: by_town
    dialect: mysql
    sql: select `town`, count(*) from `members` group by `town`
  - name: member_loans
    weight: 30
    sql: select name from members where id = :member; select due from loans where member_id = ?
  - name: letters
    access:
      - {table: members, columns: "*", selectivity: 0.01}
      - {table: members, columns: [town, joined]}
      - {table: members, columns: [name], rows: 64, run: 8}
  - name: enrol
    weight: 10
    access:
      - {table: members, columns: [town], rows: 2, write: update}
      - {table: members, columns: "*", rows: 3, write: append}
