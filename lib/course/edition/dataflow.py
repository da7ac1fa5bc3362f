"""Which earlier statements each statement of a lesson needs, found by reading the code."""

import ast
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

_MAGIC = re.compile(r"^( *)(?:%time +(?=\S)|([%!].*))", re.MULTILINE)
_SHOWS = re.compile(r"print|display|lesson\.\w+|checks\.\w+|\w+_demo")
_CHANGES = re.compile(r"pop\w*|setdefault|(partial_)?fit\w*|set_params")
_RANDOM = re.compile(r"\b(default_rng|RandomState|Generator|Random|iter)\(")
# The state behind np.random.seed and np.random.normal, which no variable holds.
_GLOBAL_RANDOM = re.compile(r"(np|numpy)\.random\.(?!default_rng)[a-z_]+")


@dataclass(eq=False)
class Statement:
    """A top-level statement of the cell numbered `cell`, with the statements that it `needs`."""

    cell: int
    needs: set["Statement"] = field(default_factory=set)
    # The variables that a function reads and changes, but only when it is called.
    reads_later: set[str] = field(default_factory=set)
    changes_later: set[str] = field(default_factory=set)


class Flow:
    """Give it a lesson's code cells in order."""

    def __init__(self) -> None:
        self._makers: dict[str, list[Statement]] = {}
        self._modules = {"lesson"}
        self._generators: set[str] = set()

    def add(self, cell: int, source: str, *, runs: bool) -> list[Statement]:
        """The cell's statements. Unless it `runs`, later cells cannot use what it defines."""
        before = self._makers.copy()
        tree = ast.parse(_MAGIC.sub(lambda found: found[1] + ("pass" if found[2] else ""), source))
        statements = [self._statement(cell, node) for node in tree.body]
        if not runs:
            self._makers = before
        return statements

    def _statement(self, cell: int, node: ast.stmt) -> Statement:
        names = _Names([node])
        is_function = isinstance(node, ast.FunctionDef)
        waiting = names.reads if is_function else names.reads | (names.later - names.binds)
        statement = Statement(cell, set(), names.later, names.changes_later)
        read: set[str] = set()
        while waiting := waiting - read:
            read |= waiting
            makers = {maker for name in waiting for maker in self._makers.get(name, [])}
            statement.needs |= makers
            waiting = {name for maker in makers for name in maker.reads_later}
        if not is_function:
            names.changes |= {name for need in statement.needs for name in need.changes_later}
        # Drawing from a generator changes the numbers that later cells draw.
        changed = (names.changes - self._modules) | (read & {*self._generators, "np.random"})
        self._generators -= names.binds
        self._modules -= names.binds - {"lesson"}
        if isinstance(node, ast.Import | ast.ImportFrom):
            self._modules |= names.binds
        elif isinstance(node, ast.Assign) and _RANDOM.search(ast.unparse(node)):
            self._generators |= names.binds
        may_not_bind = isinstance(node, ast.If | ast.Try | ast.While | ast.Match)
        for name in names.binds | changed:
            replaced = name in names.binds and not may_not_bind
            self._makers[name] = [*([] if replaced else self._makers.get(name, [])), statement]
        return statement


class _Names(ast.NodeVisitor):
    """The names that code reads before it binds them, binds, and changes in place."""

    def __init__(self, nodes: Iterable[ast.AST], bound: Iterable[str] = ()) -> None:
        self.binds = set(bound)
        self.reads: set[str] = set()
        self.later: set[str] = set()
        self.changes: set[str] = set()
        self.changes_later: set[str] = set()
        self._visit(*nodes)

    def visit(self, node: Any) -> None:
        match node:
            case ast.Name(id=name, ctx=ast.Store()):
                self.binds.add(name)
            case ast.Name(id=name):
                self.reads |= {name} - self.binds
            case ast.alias():
                self.binds.add(node.asname or node.name.partition(".")[0])
            case ast.Assign():
                self._visit(node.value, *node.targets)
            case ast.AnnAssign() | ast.NamedExpr():
                self._visit(node.value, node.target)
            case ast.AugAssign():
                self.reads |= _base(node.target) - self.binds
                self._visit(node.value, node.target)
            case ast.For():
                self._visit(node.iter, node.target, *node.body, *node.orelse)
            case ast.comprehension():
                self._visit(node.iter, node.target, *node.ifs)
            case ast.ListComp() | ast.SetComp() | ast.GeneratorExp() | ast.DictComp():
                values = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
                inner = _Names([*node.generators, *values])
                self.reads |= inner.reads - self.binds
                self.later |= inner.later - inner.binds
                self.changes |= inner.changes - inner.binds
            case ast.FunctionDef() | ast.Lambda():
                self._visit(node.args, *getattr(node, "decorator_list", []))
                arguments = (a.arg for a in ast.walk(node.args) if isinstance(a, ast.arg))
                inner = _Names(
                    [node.body] if isinstance(node, ast.Lambda) else node.body, arguments
                )
                self.later |= inner.reads | (inner.later - inner.binds)
                self.changes_later |= inner.changes - inner.binds
                self.binds |= {node.name} if isinstance(node, ast.FunctionDef) else set()
            case ast.ClassDef():
                inner = _Names([*node.decorator_list, *node.bases, *node.body])
                self.reads |= inner.reads - self.binds
                self.later |= inner.later
                self.binds.add(node.name)
            case _:
                self._note_change(node)
                self.generic_visit(node)

    def _note_change(self, node: ast.AST) -> None:
        match node:
            case ast.Attribute() | ast.Subscript() if not isinstance(node.ctx, ast.Load):
                self.changes |= _base(node)
            case ast.Attribute() if _GLOBAL_RANDOM.fullmatch(ast.unparse(node)):
                self.reads.add("np.random")
            case ast.Expr(value=ast.Call() as call) if not _SHOWS.fullmatch(ast.unparse(call.func)):
                # A call for no result changes its object or, as np.fill_diagonal, its argument.
                is_function = isinstance(call.func, ast.Name) or _base(call.func) == {"np"}
                for changed in call.args[:1] if is_function else [call.func]:
                    self.changes |= _base(changed)
            case ast.Call(func=ast.Attribute() as method) if _CHANGES.fullmatch(method.attr):
                self.changes |= _base(method)

    def _visit(self, *nodes: ast.AST | None) -> None:
        for node in filter(None, nodes):
            self.visit(node)


def _base(node: ast.AST) -> set[str]:
    """The variable in `a`, `a.b` or `a[0].b`, if there is one."""
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return {node.id} if isinstance(node, ast.Name) else set()
