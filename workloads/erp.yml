# The 13 queries and the weights of the benchmark in Grund et al., "HYRISE: A Main Memory Hybrid
# Storage Engine", PVLDB 4(2), 2010, Appendix C.1.
#
# Assumed:
# - The paper gives no literals and, but for Q13, no selectivities. Those here are ours.
# - Q6 inserts one header and one item. Columns that it does not list get their defaults.
# - Q10 groups by customer, without which it is not valid SQL.
# - Q11 and Q12 read a range of days, as they are described; the paper prints an equality.
# - The paper gives no SQL for Q13. Here each of five steps adds a level of the hierarchy and
#   halves the rows, from 40% to 2.5%.
version: 1
queries:
  - name: q01_search_customer
    weight: 100
    sql: |
      select ADDRNUMBER, NAME_CO, NAME1, NAME2, KUNNR from ADRC
      where NAME1 like 'Schmi%' or NAME2 like 'Schmi%'
    selectivity: {ADRC.NAME1: 0.0005, ADRC.NAME2: 0.0005}

  - name: q02_customer
    weight: 100
    sql: select * from KNA1 where KUNNR = ?

  - name: q03_customer_addresses
    weight: 100
    sql: select * from ADRC where KUNNR = ?

  - name: q04_search_material
    weight: 100
    sql: select MATNR, MAKTX from MAKT where MAKTX like 'Valve%'
    selectivity: {MAKT.MAKTX: 0.0005}

  - name: q05_material
    weight: 100
    sql: select * from MARA where MATNR = ?

  - name: q06_insert_order
    weight: 100
    sql: |
      insert into VBAK (VBELN, KUNNR, AEDAT) values (?, ?, ?);
      insert into VBAP (VBELN, MATNR, NETWR, KWMENG, AEDAT) values (?, ?, ?, ?, ?)

  - name: q07_order_header
    sql: select * from VBAK where VBELN = ?

  - name: q08_order_items
    sql: select * from VBAP where VBELN = ?

  - name: q09_last_orders
    sql: select * from VBAK order by VBELN desc limit 30

  - name: q10_customer_turnover
    sql: |
      select sum(item.NETWR), header.KUNNR from VBAK as header, VBAP as item
      where header.VBELN = item.VBELN and header.KUNNR = ? and header.AEDAT >= date '2009-12-02'
      group by header.KUNNR

  - name: q11_units_10_days
    sql: |
      select AEDAT, sum(KWMENG) from VBAP
      where MATNR = ? and AEDAT between date '2009-07-01' and date '2009-07-10'
      group by AEDAT

  - name: q12_units_180_days
    sql: |
      select AEDAT, sum(KWMENG) from VBAP
      where MATNR = ? and AEDAT between date '2009-07-01' and date '2009-12-27'
      group by AEDAT

  - name: q13_drill_down
    sql: |
      select count(*), max(MATNR) from MATH where LEVEL1 <= 2;
      select count(*), max(MATNR) from MATH where LEVEL1 <= 2 and LEVEL2 = 1;
      select count(*), max(MATNR) from MATH where LEVEL1 <= 2 and LEVEL2 = 1 and LEVEL3 = 1;
      select count(*), max(MATNR) from MATH
      where LEVEL1 <= 2 and LEVEL2 = 1 and LEVEL3 = 1 and LEVEL4 = 1;
      select count(*), max(MATNR) from MATH
      where LEVEL1 <= 2 and LEVEL2 = 1 and LEVEL3 = 1 and LEVEL4 = 1 and LEVEL5 = 1
    selectivity: {MATH.LEVEL1: 0.4}
