"""Compares the Python example with ast.parse of Python 3.11, on files and on seeded edits."""

import ast
import io
import re
import sys
import tokenize
import warnings
from bisect import bisect
from itertools import accumulate

sys.dont_write_bytecode = True
import agreement  # noqa: E402

NAME = "python"
# Roughly, to choose the places of edits. An indentation counts as a token.
TOKEN = re.compile(rb'''#.*|"""(?s:.*?)"""|"(\\.|[^"\n])*"|'(\\.|[^'\n])*'|[\w\x80-\xff]+|'''
                   rb"(\*\*|//|<<|>>|[-+*/%@&|^<>=!:])=?|->|\.\.\.|(?<=\n)[ \t]+|\n|\S")
# What is left to later passes, by Python's message.
LEFT_OUT = {
    "the inside of an f-string": r"f-string",
    "the name in \\N{...}": r"unknown Unicode character name",
    "the encoding, or a NUL": r"encoding|codec can't decode byte 0x|null bytes",
    "limits of CPython": r"too many|Exceeds the limit",
}
# Where CPython departs from its reference, by the text.
QUIRKS = {
    "a line that begins with a backslash": rb"(?m)^\\\r?\n",
    "an annotated target such as `(a).b`": rb"(?m)(^|;)\s*\([\w.]+\)[.[(][^:\n]*:",
    "`_=` after a positional pattern": rb"\bcase .*, *_ *=",
}
# The rules that make each kind of node, where they have several children.
RULES = {
    ast.BinOp: "or_expr xor_expr and_expr shift_expr a_expr m_expr power",
    ast.UnaryOp: "not_test u_expr", ast.BoolOp: "or_test and_test", ast.Compare: "comparison",
    ast.IfExp: "expression", ast.Lambda: "lambda_expr", ast.NamedExpr: "named_expression",
    ast.Await: "await_expr", ast.Call: "call", ast.Attribute: "attributeref",
    ast.Subscript: "subscription", ast.Assign: "assignment_stmt", ast.AugAssign: "augmented_stmt",
    ast.AnnAssign: "annotated_stmt", ast.Delete: "del_stmt", ast.Assert: "assert_stmt",
    ast.MatchMapping: "mapping_pattern", ast.MatchClass: "class_pattern",
}
KINDS = {rule: kind for kind, rules in RULES.items() for rule in rules.split()}
# Of these only the end is compared, which tells what block each statement is in.
BLOCKS = {
    ast.If: "if_stmt", ast.While: "while_stmt", ast.For: "for_stmt", ast.AsyncFor: "for_stmt",
    ast.With: "with_stmt", ast.AsyncWith: "with_stmt", ast.Try: "try_stmt", ast.TryStar: "try_stmt",
    ast.Match: "match_stmt", ast.FunctionDef: "funcdef", ast.AsyncFunctionDef: "funcdef",
    ast.ClassDef: "classdef",
}
BLOCK_RULES = set(BLOCKS.values())


def is_utf8(path):
    text = path.read_bytes()
    try:
        text.decode()
        return tokenize.detect_encoding(io.BytesIO(text).readline)[0] in ("utf-8", "utf-8-sig")
    except (UnicodeDecodeError, SyntaxError):
        return False


def find(folder):
    return [path for path in sorted(folder.rglob("*.py"))
            if "site-packages" not in path.relative_to(folder).parts and is_utf8(path)]


def parse(text):
    """The error or None, and the tree."""
    try:
        return None, ast.parse(text)
    except (SyntaxError, ValueError) as error:
        return str(error), None


def is_same_tree(text, nodes, tree):
    """Whether the same operations cover the same text, and the same blocks end on each line."""
    starts = [0, 0, *accumulate(map(len, text.splitlines(keepends=True)))]
    starts[1] = 3 if text.startswith(b"\xef\xbb\xbf") else 0
    theirs, pending = set(), [tree]
    while pending:
        node = pending.pop()
        kind = type(node)
        if kind in RULES:
            theirs.add((kind, starts[node.lineno] + node.col_offset,
                        starts[node.end_lineno] + node.end_col_offset))
        elif kind in BLOCKS:
            theirs.add((BLOCKS[kind], node.end_lineno))
        # The example has a token for an f-string, and no expressions in patterns.
        if kind is not ast.JoinedStr:
            pending += [child for child in ast.iter_child_nodes(node)
                        if not (isinstance(node, ast.pattern) and isinstance(child, ast.expr))]
    return theirs == {(KINDS[rule], begin, end) if rule in KINDS else
                      (rule, bisect(starts, end - 1, 1) - 1)
                      for rule, begin, end in nodes if rule in KINDS or rule in BLOCK_RULES}


if __name__ == "__main__":
    if sys.version_info[:2] != (3, 11):
        sys.exit("this needs Python 3.11")
    warnings.simplefilter("ignore")
    agreement.main(sys.modules[__name__])
