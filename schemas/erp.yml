# The sales schema of the benchmark in Grund et al., "HYRISE: A Main Memory Hybrid Storage
# Engine", PVLDB 4(2), 2010, section 5.1 and Appendix C.
#
# From the paper: the tables, their rows, the columns that the queries name, and the widths of
# VBAP (214 columns), MARA (204) and KNA1 (165).
#
# Assumed:
# - Every column is 4 bytes, the unit of the paper's layout of VBAP.
# - VBAP has 14.4 million rows. The paper prints 144M, which fits neither its 3.6 million orders
#   of 3 to 5 items nor its 28 GB in all.
# - The paper gives only "26 to 165 columns" for the other tables. The counts here are ours.
# - VBAP's unnamed columns are the blocks of the paper's layout (94, 1, 1, 4, 70 and 39 columns).
#   Where the named columns lie among them is our choice.
# - Its 180,000 addresses are ADRC and its 144,000 business partners are KNA1.
# - No table has a key, an index or an order, so every search is a scan.
# - All statistics: three years of orders, and the columns of the material hierarchy.
version: 1
tables:
  KNA1:  # business partners, 165 columns
    rows: 144_000
    columns:
      KUNNR: {type: int, distinct: 144_000, min: 1, max: 144_000}
      OTHER: {type: int, repeat: 164}

  ADRC:  # addresses, 85 columns
    rows: 180_000
    columns:
      ADDRNUMBER: {type: int, distinct: 180_000, min: 1, max: 180_000}
      NAME1: {type: varchar(40), distinct: 40_000}
      NAME2: {type: varchar(40), distinct: 10_000}
      NAME_CO: {type: varchar(40), distinct: 10_000}
      KUNNR: {type: int, references: KNA1.KUNNR}
      OTHER: {type: int, repeat: 80}

  MARA:  # materials, 204 columns
    rows: 600_000
    columns:
      MATNR: {type: int, distinct: 600_000, min: 1, max: 600_000}
      OTHER: {type: int, repeat: 203}

  MAKT:  # material texts, 26 columns
    rows: 600_000
    columns:
      MATNR: {type: int, distinct: 600_000, references: MARA.MATNR}
      MAKTX: {type: varchar(40), distinct: 100_000}
      OTHER: {type: int, repeat: 24}

  MATH:  # material hierarchy, 26 columns
    rows: 1_000_000
    columns:
      MATNR: {type: int, references: MARA.MATNR}
      LEVEL1: {type: int, distinct: 5, min: 1, max: 5}
      LEVEL2: {type: int, distinct: 2, min: 1, max: 2}
      LEVEL3: {type: int, distinct: 2, min: 1, max: 2}
      LEVEL4: {type: int, distinct: 2, min: 1, max: 2}
      LEVEL5: {type: int, distinct: 2, min: 1, max: 2}
      OTHER: {type: int, repeat: 20}

  VBAK:  # sales order headers, 120 columns
    rows: 3_600_000
    columns:
      VBELN: {type: int, distinct: 3_600_000, min: 1, max: 3_600_000}
      KUNNR: {type: int, references: KNA1.KUNNR}
      AEDAT: {type: date, distinct: 1095, min: 2007-01-02, max: 2009-12-31}
      OTHER: {type: int, repeat: 117}

  VBAP:  # sales order items, 214 columns
    rows: 14_400_000
    columns:
      VBELN: {type: int, references: VBAK.VBELN}
      BLOCK_A: int
      MATNR: {type: int, references: MARA.MATNR}
      BLOCK_B: {type: int, repeat: 39}
      NETWR: {type: "decimal(9, 2)", min: 1, max: 10_000}
      BLOCK_C: int
      KWMENG: {type: int, min: 1, max: 100}
      BLOCK_D: {type: int, repeat: 70}
      AEDAT: {type: date, distinct: 1095, min: 2007-01-02, max: 2009-12-31}
      BLOCK_E: {type: int, repeat: 4}
      BLOCK_F: {type: int, repeat: 94}
