import pytest

from hyrise_advisor.catalog import InputError
from hyrise_advisor.catalog.options import Reading
from hyrise_advisor.sources import load_tables

SCRIPTS = {
    "postgres": r"""
        \restrict abc
        CREATE TYPE public.mood AS ENUM ('a', 'b;', 'c');
        CREATE DOMAIN public."Yéar" AS smallint CHECK (VALUE > 0);
        CREATE FUNCTION f() RETURNS int AS $x$ BEGIN CREATE TABLE hidden (a int); END $x$;
        CREATE TABLE public.t (id bigint NOT NULL, key text, m public.mood, y public."Yéar",
            tags int[], at timestamp(3) with time zone DEFAULT now()) PARTITION BY RANGE (id);
        CREATE TABLE public.t_1 PARTITION OF public.t FOR VALUES FROM (1) TO (9);
        COPY public.t (id) FROM stdin;
        it's; create table data (a int);
        \.
        ALTER TABLE ONLY public.t ADD CONSTRAINT pk PRIMARY KEY (id);
        CREATE INDEX i ON ONLY public.t USING btree (key text_pattern_ops, lower(m));
    """.replace("\n        ", "\n"),
    "mysql": r"""
        /*!40101 SET NAMES utf8 */; # it's
        CREATE TABLE `t` (`id` bigint(20) unsigned AUTO_INCREMENT, `key` varchar(9) COMMENT 'a\';',
          m enum('a','b;','c'), y year, tags json, at datetime(3) GENERATED ALWAYS AS (1) VIRTUAL,
          PRIMARY KEY (`id`), KEY `i` (`key`(4)), FULLTEXT KEY f (tags)) ENGINE=InnoDB;
        DELIMITER ;;
        CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW BEGIN DROP TABLE t; END ;;
        DELIMITER ;
    """,
    "tsql": """
        :setvar Name "x"
        CREATE TYPE [dbo].[Yr] FROM smallint NOT NULL
        GO
        IF OBJECT_ID('t') IS NULL BEGIN
        CREATE TABLE [dbo].[t] ([id] [bigint] IDENTITY(1,1), [key] [nvarchar](max), m nchar(2)
          ) ON [PRIMARY] TEXTIMAGE_ON [PRIMARY] END
        ALTER TABLE [dbo].[t] ADD y [dbo].[Yr], tags xml, at datetime2
        ALTER TABLE [dbo].[t] WITH CHECK ADD CONSTRAINT pk PRIMARY KEY NONCLUSTERED ([id] ASC)
        ALTER TABLE [dbo].[t] ADD DEFAULT ((0)) FOR [y]
        CREATE NONCLUSTERED INDEX i ON [dbo].[t] ([key]) INCLUDE (m)
        GO
        CREATE PROCEDURE p AS SELECT 1; DROP TABLE t;
        GO
    """,
    "sqlite": """
        PRAGMA foreign_keys = ON;
        CREATE TABLE old (id UNSIGNED BIG INT, gone int, key BLOB SUB_TYPE TEXT, mm, y SMALLINT);
        CREATE TRIGGER g AFTER INSERT ON old
          BEGIN SELECT CASE 1 WHEN 1 THEN 2 END; DELETE FROM old; END;
        ALTER TABLE old RENAME TO t;
        ALTER TABLE t DROP COLUMN gone;
        ALTER TABLE t RENAME COLUMN mm TO m;
        ALTER TABLE t ADD tags TEXT;
        ALTER TABLE t ADD COLUMN at DATETIME;
        ALTER TABLE t ADD PRIMARY KEY (id);
        CREATE INDEX i ON t (key COLLATE NOCASE DESC);
    """,
}


@pytest.mark.parametrize("dialect", SCRIPTS)
def test_each_dialect_is_detected_and_gives_the_same_table(write, dialect):
    schema, _ = load_tables(write("dump.sql", SCRIPTS[dialect]))
    assert (schema.dialect, list(schema.tables)) == (dialect, ["t"])
    table = schema.tables["t"]
    widths = {column.name: column.width for column in table.columns}
    assert widths == {"id": 8, "key": 4, "m": 4, "y": 2, "tags": 4, "at": 8}
    assert (table.key, table.indexes) == (("id",), (("key",),))


def test_equal_names_keep_their_schemas_and_references_find_them(write):
    sql = """create table a.t (id int primary key); create table b.t (x int unique);
        create table b.u (p int references a.t, q int, foreign key (q) references t (x));"""
    schema, _ = load_tables(
        write("s.sql", sql), Reading(rows=write("r.csv", "table,rows\nb.t,50\n"))
    )
    assert list(schema.tables) == ["a.t", "b.t", "u"]
    assert [str(column.references) for column in schema.tables["u"].columns] == ["a.t.id", "b.t.x"]
    assert schema.tables["b.t"].columns[0].distinct == 50


def test_assumptions_are_each_said_once(write):
    sql = "create table t (a geo(3) strange clause, b geo); create table u (c int)"
    unknown, rows = load_tables(write("s.sql", sql))[0].warnings
    assert "4 bytes for t.a and 1 more, with the unknown type 'geo'" in unknown
    assert "1,000,000 rows for every table" in rows


def test_partitions_add_up_to_their_parent(write):
    sql = """create table t (a int); create table t1 (a int);
        create table t2 partition of t default;
        alter table t attach partition t1 for values in (1)"""
    counts = write(
        "r.csv", "Counts\r\n\r\nTable;Rows\r\nt1;1.000.000\r\npublic.T2;2e3\r\n;\r\n", "utf-16"
    )
    assert load_tables(write("s.sql", sql), Reading(rows=counts))[0].tables["t"].rows == 1_002_000


def test_a_western_code_page_is_read_with_a_warning_and_another_is_refused(write):
    schema, _ = load_tables(write("s.sql", "create table größe (a int)", "cp1252"))
    assert list(schema.tables) == ["größe"]
    assert "Windows-1252" in schema.warnings[-1]
    with pytest.raises(InputError, match="Save the file as UTF-8"):
        load_tables(write("s.sql", "create table размер (a int)", "cp1251"))


def test_a_cut_off_dump_is_an_error(write):
    with pytest.raises(InputError, match=r"s\.sql:2: a bracket is never closed"):
        load_tables(write("s.sql", "create table a (x int);\ncreate table b (y int,"))


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("tables: " + "[" * 60 + "]" * 60, "deeper than 50"),
        (
            "a0: &a0 [x, x]\n"
            + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60)),
            "aliases",
        ),
        (
            "tables: {t: {rows: 1, columns: {a: &c {width: 1, repeat: 15000}, b: *c}}}",
            "20,000 columns",
        ),
    ],
    ids=["nesting", "aliases", "columns"],
)
def test_limits_are_named(write, text, limit):
    with pytest.raises(InputError, match=limit):
        load_tables(write("s.yml", text))
