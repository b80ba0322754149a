"""Statements in the language of sql.anoa, mostly queries and inserts.

Each phrase below is a list of templates, where <x> stands for phrase x, <x,> for a list of them,
and [ ] for a part that is left out half of the time. A statement writes its keywords in upper
case, in lower case or capitalized.
"""

import re
from pathlib import Path

from .words import NAMES, between, fill, integer, pick, prose, rnd

KEYWORDS = set(re.findall(r"'(\w+)'i", (Path(__file__).parents[1] / "sql.anoa").read_text()))
FREE_NAMES = [name for name in NAMES if name.lower() not in KEYWORDS]
MAX_DEPTH = 9

# Past MAX_DEPTH the first template is taken, so it must lead to an end.
PHRASES = {
    "statement": ["<query>"] * 10 + ["<change>"] * 7 + ["<definition>"] * 2 + [
        "<control>", "EXPLAIN <query>"],
    "query": ["<block>[\n<ordering>]"] * 8 + [
        "<block>\n<ordering>\nLIMIT <number>[ OFFSET <number>]", "<block>\n<combiner>\n<block>",
        "WITH [RECURSIVE ]<name> AS (<query>)\n<block>"],
    "combiner": ["UNION", "UNION ALL", "INTERSECT", "EXCEPT"],
    "block": ["SELECT <result,>\nFROM <relation>[\nWHERE <condition>]"] * 3 + [
        "SELECT * FROM <relation> WHERE <condition>",
        "SELECT [DISTINCT ]<result,>\nFROM <relation>\n  <join>[\n  <join>]\nWHERE <condition>",
        "SELECT <result,>\nFROM <relation>[\n  <join>]\nGROUP BY <path,>[\nHAVING <condition>]"],
    "result": ["<path>", "<path>", "<value> AS <name>"],
    "relation": ["<path>[ <name>]"] * 9 + ["<path> AS <name>", "(<query>) AS <name>"],
    "join": ["[INNER ]JOIN <relation> ON <path> = <path>"] * 4 + [
        "LEFT [OUTER ]JOIN <relation> ON <condition>", "RIGHT JOIN <relation> USING <names>",
        "FULL OUTER JOIN <relation> ON <condition>", "CROSS JOIN <path>", "NATURAL JOIN <path>"],
    "ordering": ["ORDER BY <sort_key,>"],
    "sort_key": ["<path>[ DESC]"] * 4 + ["<value> ASC[ NULLS FIRST]", "<path> NULLS LAST"],
    "change": ["INSERT INTO <path> <names>\nVALUES <row,>"] * 4 + [
        "UPDATE <path>\nSET <setting,>\nWHERE <condition>"] * 2 + [
        "INSERT INTO <path> <query>", "DELETE FROM <path> WHERE <condition>[ RETURNING <result,>]"],
    "row": ["(<constant,>, <constant,>)"],
    "setting": ["<name> = <value>"],
    "definition": ["CREATE TABLE [IF NOT EXISTS ]<path> (<field,>,<field,>[,\n  <demand>]\n)"] * 3
    + ["CREATE [TEMPORARY ]VIEW <path> AS\n<query>",
       "CREATE [UNIQUE ]INDEX <name> ON <path> <names>", "DROP TABLE [IF EXISTS ]<path>[ CASCADE]",
       "DROP VIEW <path> RESTRICT", "ALTER TABLE <path> <alteration>"],
    "alteration": ["ADD [COLUMN ]<name> <type>", "DROP COLUMN <name>", "RENAME TO <name>"],
    "field": ["\n  <name> <type>[ NOT NULL]"] * 3 + ["\n  <name> <type> <property>"],
    "property": ["PRIMARY KEY", "UNIQUE", "DEFAULT <constant>", "REFERENCES <path>"],
    "demand": ["PRIMARY KEY <names>", "UNIQUE <names>", "[CONSTRAINT <name> ]CHECK (<condition>)",
               "FOREIGN KEY <names> REFERENCES <path> <names>"],
    "type": ["INTEGER", "INTEGER", "SMALLINT", "BIGINT", "REAL", "BOOLEAN", "DATE", "TIMESTAMP",
             "DECIMAL(12, 2)", "VARCHAR(<number>)", "VARCHAR(255)", "CHAR(<number>)"],
    "control": ["BEGIN[ TRANSACTION]", "COMMIT", "ROLLBACK[ TO <name>]", "SAVEPOINT <name>",
                "RELEASE <name>", "GRANT SELECT[, INSERT, UPDATE] ON <path> TO <name>",
                "REVOKE ALL ON <path> FROM <name>"],
    "condition": ["<predicate>"] * 5 + ["<predicate>\n  AND <condition>"] * 3 + [
        "(<predicate> OR <condition>)", "NOT (<condition>)"],
    "predicate": ["<path> = <value>"] * 6 + ["<value> <comparison> <value>"] * 4 + [
        "<path> IS [NOT ]NULL", "<path> [NOT ]IN (<constant,>)", "<path> IN (<query>)",
        "<path> BETWEEN <value> AND <value>", "<path> [NOT ]LIKE <string>[ ESCAPE '!']",
        "[NOT ]EXISTS (<query>)"],
    "comparison": ["<>", "<", ">", "<=", ">="],
    "value": ["<path>"] * 12 + ["<constant>"] * 10 + ["<value> <operator> <value>"] * 3 + [
        "<name>([DISTINCT ]<value>)", "<name>(<value,>)", "count(*)", "(<value> + <value>)",
        "-<path>", "?", "CAST(<value> AS <type>)", "(<block>)",
        "CASE WHEN <condition> THEN <value>[ ELSE <value>] END",
        "<name>() OVER ([PARTITION BY <path> ]<ordering>)"],
    "operator": ["+", "-", "*", "/", "%", "||"],
    "constant": ["<number>"] * 5 + ["<string>"] * 5 + [
        "<number>.<number>", "NULL", "TRUE", "FALSE"],
    "path": ["[<name>.]<name>"],
    "names": ["(<name,>)"],
}
LEAVES = {
    "name": lambda: pick(FREE_NAMES) if rnd() < 0.98 else f'"{prose(between(4, 16))}"',
    "number": integer,
    "string": lambda: "'" + prose(1 + int(rnd() ** 3 * 60)) + pick(("'",) * 19 + ("''s'",)),
}


def expand(phrase, depth, case):
    if phrase in LEAVES:
        return LEAVES[phrase]()

    def replace(match):
        if not match[1]:
            return case(match[0])
        count = between(1, 4) if match[2] else 1
        return ", ".join(expand(match[1], depth + 1, case) for _ in range(count))

    template = PHRASES[phrase][0] if depth > MAX_DEPTH else pick(PHRASES[phrase])
    template = re.sub(r"\[([^]]*)\]", lambda match: pick(("", match[1])), template)
    return re.sub(r"<(\w+)(,?)>|[A-Z]+", replace, template)


def statement():
    comment = pick(("",) * 8 + ("-- {}\n", "/* {} */\n")).format(prose(between(10, 70)))
    case = pick((str.upper,) * 6 + (str.lower,) * 3 + (str.title,))
    return f"{comment}{expand('statement', 0, case)};\n"


def make(size):
    return "\n".join(fill(size, 1, statement))
