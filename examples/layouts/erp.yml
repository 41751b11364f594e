version: 1
tables:
  KNA1:
    containers:
    - columns: [KUNNR]
      padding: 0
    - columns: [OTHER_1, OTHER_2, OTHER_3, OTHER_4, OTHER_5, OTHER_6, OTHER_7, OTHER_8, OTHER_9, OTHER_10,
        OTHER_11, OTHER_12, OTHER_13, OTHER_14, OTHER_15, OTHER_16, OTHER_17, OTHER_18, OTHER_19, OTHER_20,
        OTHER_21, OTHER_22, OTHER_23, OTHER_24, OTHER_25, OTHER_26, OTHER_27, OTHER_28, OTHER_29, OTHER_30,
        OTHER_31, OTHER_32, OTHER_33, OTHER_34, OTHER_35, OTHER_36, OTHER_37, OTHER_38, OTHER_39, OTHER_40,
        OTHER_41, OTHER_42, OTHER_43, OTHER_44, OTHER_45, OTHER_46, OTHER_47, OTHER_48, OTHER_49, OTHER_50,
        OTHER_51, OTHER_52, OTHER_53, OTHER_54, OTHER_55, OTHER_56, OTHER_57, OTHER_58, OTHER_59, OTHER_60,
        OTHER_61, OTHER_62, OTHER_63, OTHER_64, OTHER_65, OTHER_66, OTHER_67, OTHER_68, OTHER_69, OTHER_70,
        OTHER_71, OTHER_72, OTHER_73, OTHER_74, OTHER_75, OTHER_76, OTHER_77, OTHER_78, OTHER_79, OTHER_80,
        OTHER_81, OTHER_82, OTHER_83, OTHER_84, OTHER_85, OTHER_86, OTHER_87, OTHER_88, OTHER_89, OTHER_90,
        OTHER_91, OTHER_92, OTHER_93, OTHER_94, OTHER_95, OTHER_96, OTHER_97, OTHER_98, OTHER_99, OTHER_100,
        OTHER_101, OTHER_102, OTHER_103, OTHER_104, OTHER_105, OTHER_106, OTHER_107, OTHER_108, OTHER_109,
        OTHER_110, OTHER_111, OTHER_112, OTHER_113, OTHER_114, OTHER_115, OTHER_116, OTHER_117, OTHER_118,
        OTHER_119, OTHER_120, OTHER_121, OTHER_122, OTHER_123, OTHER_124, OTHER_125, OTHER_126, OTHER_127,
        OTHER_128, OTHER_129, OTHER_130, OTHER_131, OTHER_132, OTHER_133, OTHER_134, OTHER_135, OTHER_136,
        OTHER_137, OTHER_138, OTHER_139, OTHER_140, OTHER_141, OTHER_142, OTHER_143, OTHER_144, OTHER_145,
        OTHER_146, OTHER_147, OTHER_148, OTHER_149, OTHER_150, OTHER_151, OTHER_152, OTHER_153, OTHER_154,
        OTHER_155, OTHER_156, OTHER_157, OTHER_158, OTHER_159, OTHER_160, OTHER_161, OTHER_162, OTHER_163,
        OTHER_164]
      padding: 0
  ADRC:
    containers:
    - columns: [ADDRNUMBER]
      padding: 0
    - columns: [NAME1]
      padding: 0
    - columns: [NAME2]
      padding: 0
    - columns: [NAME_CO]
      padding: 0
    - columns: [KUNNR]
      padding: 0
    - columns: [OTHER_1]
      padding: 0
    - columns: [OTHER_2]
      padding: 0
    - columns: [OTHER_3]
      padding: 0
    - columns: [OTHER_4]
      padding: 0
    - columns: [OTHER_5]
      padding: 0
    - columns: [OTHER_6]
      padding: 0
    - columns: [OTHER_7]
      padding: 0
    - columns: [OTHER_8]
      padding: 0
    - columns: [OTHER_9]
      padding: 0
    - columns: [OTHER_10]
      padding: 0
    - columns: [OTHER_11]
      padding: 0
    - columns: [OTHER_12]
      padding: 0
    - columns: [OTHER_13]
      padding: 0
    - columns: [OTHER_14]
      padding: 0
    - columns: [OTHER_15]
      padding: 0
    - columns: [OTHER_16]
      padding: 0
    - columns: [OTHER_17]
      padding: 0
    - columns: [OTHER_18]
      padding: 0
    - columns: [OTHER_19]
      padding: 0
    - columns: [OTHER_20]
      padding: 0
    - columns: [OTHER_21]
      padding: 0
    - columns: [OTHER_22]
      padding: 0
    - columns: [OTHER_23]
      padding: 0
    - columns: [OTHER_24]
      padding: 0
    - columns: [OTHER_25]
      padding: 0
    - columns: [OTHER_26]
      padding: 0
    - columns: [OTHER_27]
      padding: 0
    - columns: [OTHER_28]
      padding: 0
    - columns: [OTHER_29]
      padding: 0
    - columns: [OTHER_30]
      padding: 0
    - columns: [OTHER_31]
      padding: 0
    - columns: [OTHER_32]
      padding: 0
    - columns: [OTHER_33]
      padding: 0
    - columns: [OTHER_34]
      padding: 0
    - columns: [OTHER_35]
      padding: 0
    - columns: [OTHER_36]
      padding: 0
    - columns: [OTHER_37]
      padding: 0
    - columns: [OTHER_38]
      padding: 0
    - columns: [OTHER_39]
      padding: 0
    - columns: [OTHER_40]
      padding: 0
    - columns: [OTHER_41]
      padding: 0
    - columns: [OTHER_42]
      padding: 0
    - columns: [OTHER_43]
      padding: 0
    - columns: [OTHER_44]
      padding: 0
    - columns: [OTHER_45]
      padding: 0
    - columns: [OTHER_46]
      padding: 0
    - columns: [OTHER_47]
      padding: 0
    - columns: [OTHER_48]
      padding: 0
    - columns: [OTHER_49]
      padding: 0
    - columns: [OTHER_50]
      padding: 0
    - columns: [OTHER_51]
      padding: 0
    - columns: [OTHER_52]
      padding: 0
    - columns: [OTHER_53]
      padding: 0
    - columns: [OTHER_54]
      padding: 0
    - columns: [OTHER_55]
      padding: 0
    - columns: [OTHER_56]
      padding: 0
    - columns: [OTHER_57]
      padding: 0
    - columns: [OTHER_58]
      padding: 0
    - columns: [OTHER_59]
      padding: 0
    - columns: [OTHER_60]
      padding: 0
    - columns: [OTHER_61]
      padding: 0
    - columns: [OTHER_62]
      padding: 0
    - columns: [OTHER_63]
      padding: 0
    - columns: [OTHER_64]
      padding: 0
    - columns: [OTHER_65]
      padding: 0
    - columns: [OTHER_66]
      padding: 0
    - columns: [OTHER_67]
      padding: 0
    - columns: [OTHER_68]
      padding: 0
    - columns: [OTHER_69]
      padding: 0
    - columns: [OTHER_70]
      padding: 0
    - columns: [OTHER_71]
      padding: 0
    - columns: [OTHER_72]
      padding: 0
    - columns: [OTHER_73]
      padding: 0
    - columns: [OTHER_74]
      padding: 0
    - columns: [OTHER_75]
      padding: 0
    - columns: [OTHER_76]
      padding: 0
    - columns: [OTHER_77]
      padding: 0
    - columns: [OTHER_78]
      padding: 0
    - columns: [OTHER_79]
      padding: 0
    - columns: [OTHER_80]
      padding: 0
  MARA:
    containers:
    - columns: [MATNR]
      padding: 0
    - columns: [OTHER_1, OTHER_2, OTHER_3, OTHER_4, OTHER_5, OTHER_6, OTHER_7, OTHER_8, OTHER_9, OTHER_10,
        OTHER_11, OTHER_12, OTHER_13, OTHER_14, OTHER_15, OTHER_16, OTHER_17, OTHER_18, OTHER_19, OTHER_20,
        OTHER_21, OTHER_22, OTHER_23, OTHER_24, OTHER_25, OTHER_26, OTHER_27, OTHER_28, OTHER_29, OTHER_30,
        OTHER_31, OTHER_32, OTHER_33, OTHER_34, OTHER_35, OTHER_36, OTHER_37, OTHER_38, OTHER_39, OTHER_40,
        OTHER_41, OTHER_42, OTHER_43, OTHER_44, OTHER_45, OTHER_46, OTHER_47, OTHER_48, OTHER_49, OTHER_50,
        OTHER_51, OTHER_52, OTHER_53, OTHER_54, OTHER_55, OTHER_56, OTHER_57, OTHER_58, OTHER_59, OTHER_60,
        OTHER_61, OTHER_62, OTHER_63, OTHER_64, OTHER_65, OTHER_66, OTHER_67, OTHER_68, OTHER_69, OTHER_70,
        OTHER_71, OTHER_72, OTHER_73, OTHER_74, OTHER_75, OTHER_76, OTHER_77, OTHER_78, OTHER_79, OTHER_80,
        OTHER_81, OTHER_82, OTHER_83, OTHER_84, OTHER_85, OTHER_86, OTHER_87, OTHER_88, OTHER_89, OTHER_90,
        OTHER_91, OTHER_92, OTHER_93, OTHER_94, OTHER_95, OTHER_96, OTHER_97, OTHER_98, OTHER_99, OTHER_100,
        OTHER_101, OTHER_102, OTHER_103, OTHER_104, OTHER_105, OTHER_106, OTHER_107, OTHER_108, OTHER_109,
        OTHER_110, OTHER_111, OTHER_112, OTHER_113, OTHER_114, OTHER_115, OTHER_116, OTHER_117, OTHER_118,
        OTHER_119, OTHER_120, OTHER_121, OTHER_122, OTHER_123, OTHER_124, OTHER_125, OTHER_126, OTHER_127,
        OTHER_128, OTHER_129, OTHER_130, OTHER_131, OTHER_132, OTHER_133, OTHER_134, OTHER_135, OTHER_136,
        OTHER_137, OTHER_138, OTHER_139, OTHER_140, OTHER_141, OTHER_142, OTHER_143, OTHER_144, OTHER_145,
        OTHER_146, OTHER_147, OTHER_148, OTHER_149, OTHER_150, OTHER_151, OTHER_152, OTHER_153, OTHER_154,
        OTHER_155, OTHER_156, OTHER_157, OTHER_158, OTHER_159, OTHER_160, OTHER_161, OTHER_162, OTHER_163,
        OTHER_164, OTHER_165, OTHER_166, OTHER_167, OTHER_168, OTHER_169, OTHER_170, OTHER_171, OTHER_172,
        OTHER_173, OTHER_174, OTHER_175, OTHER_176, OTHER_177, OTHER_178, OTHER_179, OTHER_180, OTHER_181,
        OTHER_182, OTHER_183, OTHER_184, OTHER_185, OTHER_186, OTHER_187, OTHER_188, OTHER_189, OTHER_190,
        OTHER_191, OTHER_192, OTHER_193, OTHER_194, OTHER_195, OTHER_196, OTHER_197, OTHER_198, OTHER_199,
        OTHER_200, OTHER_201, OTHER_202, OTHER_203]
      padding: 0
  MAKT:
    containers:
    - columns: [MATNR]
      padding: 0
    - columns: [MAKTX]
      padding: 0
    - columns: [OTHER_1]
      padding: 0
    - columns: [OTHER_2]
      padding: 0
    - columns: [OTHER_3]
      padding: 0
    - columns: [OTHER_4]
      padding: 0
    - columns: [OTHER_5]
      padding: 0
    - columns: [OTHER_6]
      padding: 0
    - columns: [OTHER_7]
      padding: 0
    - columns: [OTHER_8]
      padding: 0
    - columns: [OTHER_9]
      padding: 0
    - columns: [OTHER_10]
      padding: 0
    - columns: [OTHER_11]
      padding: 0
    - columns: [OTHER_12]
      padding: 0
    - columns: [OTHER_13]
      padding: 0
    - columns: [OTHER_14]
      padding: 0
    - columns: [OTHER_15]
      padding: 0
    - columns: [OTHER_16]
      padding: 0
    - columns: [OTHER_17]
      padding: 0
    - columns: [OTHER_18]
      padding: 0
    - columns: [OTHER_19]
      padding: 0
    - columns: [OTHER_20]
      padding: 0
    - columns: [OTHER_21]
      padding: 0
    - columns: [OTHER_22]
      padding: 0
    - columns: [OTHER_23]
      padding: 0
    - columns: [OTHER_24]
      padding: 0
  MATH:
    containers:
    - columns: [MATNR]
      padding: 0
    - columns: [LEVEL1]
      padding: 0
    - columns: [LEVEL2]
      padding: 0
    - columns: [LEVEL3]
      padding: 0
    - columns: [LEVEL4]
      padding: 0
    - columns: [LEVEL5]
      padding: 0
    - columns: [OTHER_1]
      padding: 0
    - columns: [OTHER_2]
      padding: 0
    - columns: [OTHER_3]
      padding: 0
    - columns: [OTHER_4]
      padding: 0
    - columns: [OTHER_5]
      padding: 0
    - columns: [OTHER_6]
      padding: 0
    - columns: [OTHER_7]
      padding: 0
    - columns: [OTHER_8]
      padding: 0
    - columns: [OTHER_9]
      padding: 0
    - columns: [OTHER_10]
      padding: 0
    - columns: [OTHER_11]
      padding: 0
    - columns: [OTHER_12]
      padding: 0
    - columns: [OTHER_13]
      padding: 0
    - columns: [OTHER_14]
      padding: 0
    - columns: [OTHER_15]
      padding: 0
    - columns: [OTHER_16]
      padding: 0
    - columns: [OTHER_17]
      padding: 0
    - columns: [OTHER_18]
      padding: 0
    - columns: [OTHER_19]
      padding: 0
    - columns: [OTHER_20]
      padding: 0
  VBAK:
    containers:
    - columns: [VBELN]
      padding: 0
    - columns: [KUNNR]
      padding: 0
    - columns: [AEDAT, OTHER_1, OTHER_2, OTHER_3, OTHER_4, OTHER_5, OTHER_6, OTHER_7, OTHER_8, OTHER_9,
        OTHER_10, OTHER_11, OTHER_12, OTHER_13, OTHER_14, OTHER_15, OTHER_16, OTHER_17, OTHER_18, OTHER_19,
        OTHER_20, OTHER_21, OTHER_22, OTHER_23, OTHER_24, OTHER_25, OTHER_26, OTHER_27, OTHER_28, OTHER_29,
        OTHER_30, OTHER_31, OTHER_32, OTHER_33, OTHER_34, OTHER_35, OTHER_36, OTHER_37, OTHER_38, OTHER_39,
        OTHER_40, OTHER_41, OTHER_42, OTHER_43, OTHER_44, OTHER_45, OTHER_46, OTHER_47, OTHER_48, OTHER_49,
        OTHER_50, OTHER_51, OTHER_52, OTHER_53, OTHER_54, OTHER_55, OTHER_56, OTHER_57, OTHER_58, OTHER_59,
        OTHER_60, OTHER_61, OTHER_62, OTHER_63, OTHER_64, OTHER_65, OTHER_66, OTHER_67, OTHER_68, OTHER_69,
        OTHER_70, OTHER_71, OTHER_72, OTHER_73, OTHER_74, OTHER_75, OTHER_76, OTHER_77, OTHER_78, OTHER_79,
        OTHER_80, OTHER_81, OTHER_82, OTHER_83, OTHER_84, OTHER_85, OTHER_86, OTHER_87, OTHER_88, OTHER_89,
        OTHER_90, OTHER_91, OTHER_92, OTHER_93, OTHER_94, OTHER_95, OTHER_96, OTHER_97, OTHER_98, OTHER_99,
        OTHER_100, OTHER_101, OTHER_102, OTHER_103, OTHER_104, OTHER_105, OTHER_106, OTHER_107, OTHER_108,
        OTHER_109, OTHER_110, OTHER_111, OTHER_112, OTHER_113, OTHER_114, OTHER_115, OTHER_116, OTHER_117]
      padding: 0
  VBAP:
    containers:
    - columns: [VBELN]
      padding: 0
    - columns: [BLOCK_A, BLOCK_B_1, BLOCK_B_2, BLOCK_B_3, BLOCK_B_4, BLOCK_B_5, BLOCK_B_6, BLOCK_B_7,
        BLOCK_B_8, BLOCK_B_9, BLOCK_B_10, BLOCK_B_11, BLOCK_B_12, BLOCK_B_13, BLOCK_B_14, BLOCK_B_15,
        BLOCK_B_16, BLOCK_B_17, BLOCK_B_18, BLOCK_B_19, BLOCK_B_20, BLOCK_B_21, BLOCK_B_22, BLOCK_B_23,
        BLOCK_B_24, BLOCK_B_25, BLOCK_B_26, BLOCK_B_27, BLOCK_B_28, BLOCK_B_29, BLOCK_B_30, BLOCK_B_31,
        BLOCK_B_32, BLOCK_B_33, BLOCK_B_34, BLOCK_B_35, BLOCK_B_36, BLOCK_B_37, BLOCK_B_38, BLOCK_B_39,
        BLOCK_C, BLOCK_D_1, BLOCK_D_2, BLOCK_D_3, BLOCK_D_4, BLOCK_D_5, BLOCK_D_6, BLOCK_D_7, BLOCK_D_8,
        BLOCK_D_9, BLOCK_D_10, BLOCK_D_11, BLOCK_D_12, BLOCK_D_13, BLOCK_D_14, BLOCK_D_15, BLOCK_D_16,
        BLOCK_D_17, BLOCK_D_18, BLOCK_D_19, BLOCK_D_20, BLOCK_D_21, BLOCK_D_22, BLOCK_D_23, BLOCK_D_24,
        BLOCK_D_25, BLOCK_D_26, BLOCK_D_27, BLOCK_D_28, BLOCK_D_29, BLOCK_D_30, BLOCK_D_31, BLOCK_D_32,
        BLOCK_D_33, BLOCK_D_34, BLOCK_D_35, BLOCK_D_36, BLOCK_D_37, BLOCK_D_38, BLOCK_D_39, BLOCK_D_40,
        BLOCK_D_41, BLOCK_D_42, BLOCK_D_43, BLOCK_D_44, BLOCK_D_45, BLOCK_D_46, BLOCK_D_47, BLOCK_D_48,
        BLOCK_D_49, BLOCK_D_50, BLOCK_D_51, BLOCK_D_52, BLOCK_D_53, BLOCK_D_54, BLOCK_D_55, BLOCK_D_56,
        BLOCK_D_57, BLOCK_D_58, BLOCK_D_59, BLOCK_D_60, BLOCK_D_61, BLOCK_D_62, BLOCK_D_63, BLOCK_D_64,
        BLOCK_D_65, BLOCK_D_66, BLOCK_D_67, BLOCK_D_68, BLOCK_D_69, BLOCK_D_70, BLOCK_E_1, BLOCK_E_2,
        BLOCK_E_3, BLOCK_E_4, BLOCK_F_1, BLOCK_F_2, BLOCK_F_3, BLOCK_F_4, BLOCK_F_5, BLOCK_F_6, BLOCK_F_7,
        BLOCK_F_8, BLOCK_F_9, BLOCK_F_10, BLOCK_F_11, BLOCK_F_12, BLOCK_F_13, BLOCK_F_14, BLOCK_F_15,
        BLOCK_F_16, BLOCK_F_17, BLOCK_F_18, BLOCK_F_19, BLOCK_F_20, BLOCK_F_21, BLOCK_F_22, BLOCK_F_23,
        BLOCK_F_24, BLOCK_F_25, BLOCK_F_26, BLOCK_F_27, BLOCK_F_28, BLOCK_F_29, BLOCK_F_30, BLOCK_F_31,
        BLOCK_F_32, BLOCK_F_33, BLOCK_F_34, BLOCK_F_35, BLOCK_F_36, BLOCK_F_37, BLOCK_F_38, BLOCK_F_39,
        BLOCK_F_40, BLOCK_F_41, BLOCK_F_42, BLOCK_F_43, BLOCK_F_44, BLOCK_F_45, BLOCK_F_46, BLOCK_F_47,
        BLOCK_F_48, BLOCK_F_49, BLOCK_F_50, BLOCK_F_51, BLOCK_F_52, BLOCK_F_53, BLOCK_F_54, BLOCK_F_55,
        BLOCK_F_56, BLOCK_F_57, BLOCK_F_58, BLOCK_F_59, BLOCK_F_60, BLOCK_F_61, BLOCK_F_62, BLOCK_F_63,
        BLOCK_F_64, BLOCK_F_65, BLOCK_F_66, BLOCK_F_67, BLOCK_F_68, BLOCK_F_69, BLOCK_F_70, BLOCK_F_71,
        BLOCK_F_72, BLOCK_F_73, BLOCK_F_74, BLOCK_F_75, BLOCK_F_76, BLOCK_F_77, BLOCK_F_78, BLOCK_F_79,
        BLOCK_F_80, BLOCK_F_81, BLOCK_F_82, BLOCK_F_83, BLOCK_F_84, BLOCK_F_85, BLOCK_F_86, BLOCK_F_87,
        BLOCK_F_88, BLOCK_F_89, BLOCK_F_90, BLOCK_F_91, BLOCK_F_92, BLOCK_F_93, BLOCK_F_94, NETWR, KWMENG,
        AEDAT]
      padding: 0
    - columns: [MATNR]
      padding: 0
baseline:
  model_version: 1
  objective: time
  model: exact
  machine: default
  machine_hash: e93934d8f0
  tables:
    KNA1: {rows: 144000, schema_hash: d3ce411574, layout_hash: dbf9a525d0}
    ADRC: {rows: 180000, schema_hash: 06a7affd57, layout_hash: 212260029b}
    MARA: {rows: 600000, schema_hash: a42ce24897, layout_hash: 3c40be91ec}
    MAKT: {rows: 600000, schema_hash: 2a35d22f53, layout_hash: 367bdbac8e}
    MATH: {rows: 1000000, schema_hash: 91e4329da3, layout_hash: 556c3cfb2b}
    VBAK: {rows: 3600000, schema_hash: f75a67189b, layout_hash: 8f0bcc351c}
    VBAP: {rows: 14400000, schema_hash: da71e5e97b, layout_hash: b1df2d887f}
  queries:
    q01_search_customer: {weight: 100, cost: 57672.4, hash: e218dd57c4}
    q02_customer: {weight: 100, cost: 16266.3, hash: b331b1348a}
    q03_customer_addresses: {weight: 100, cost: 20668.3, hash: 7f4516ffa4}
    q04_search_material: {weight: 100, cost: 93365.8, hash: fadf4476e5}
    q05_material: {weight: 100, cost: 67654.8, hash: 672f9cd0ef}
    q06_insert_order: {weight: 100, cost: 83.2625, hash: f131bb0aaf}
    q07_order_header: {weight: 1, cost: 407750, hash: 5345c06199}
    q08_order_items: {weight: 1, cost: 1657630, hash: cb0fc22402}
    q09_last_orders: {weight: 1, cost: 553169, hash: 89afb9e2b3}
    q10_customer_turnover: {weight: 1, cost: 2641750, hash: 5a87bc50b5}
    q11_units_10_days: {weight: 1, cost: 1658020, hash: 13537454c1}
    q12_units_180_days: {weight: 1, cost: 1658030, hash: 0d5d43f994}
    q13_drill_down: {weight: 1, cost: 7174570, hash: b665e89e01}
