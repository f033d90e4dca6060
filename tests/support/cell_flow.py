"""Which names a cell takes from earlier cells, and which of those it changes."""

import ast

_CHANGING = {"append", "extend", "insert", "pop", "remove", "reverse"}
_DRAWING = {"choice", "integers", "normal", "permutation", "random", "shuffle", "uniform"}


class Flow(ast.NodeVisitor):
    """Walks a cell in the order in which it runs."""

    def __init__(self, source, bound=()):
        self.taken, self.bound, self.changed = set(), set(bound), set()
        self._deferred = set()
        self.visit(ast.parse(source) if isinstance(source, str) else source)
        self.changed |= self.taken & self.bound
        self.taken |= self._deferred - self.bound

    def visit_Name(self, node):
        if isinstance(node.ctx, ast.Store):
            self.bound.add(node.id)
        elif node.id not in self.bound:
            self.taken.add(node.id)
            self.changed |= {node.id} if isinstance(node.ctx, ast.Del) else set()

    def visit_alias(self, node):
        self.bound.add((node.asname or node.name).partition(".")[0])

    def visit_Assign(self, node):
        self._in_turn(node.value, *node.targets)

    def visit_NamedExpr(self, node):
        self._in_turn(node.value, node.target)

    def visit_AugAssign(self, node):
        self._change(node.target)
        self._in_turn(node.value, node.target)

    def visit_For(self, node):
        self._in_turn(node.iter, node.target, *node.body, *node.orelse)

    def visit_Call(self, node):
        if isinstance(node.func, ast.Attribute) and node.func.attr in _CHANGING | _DRAWING:
            self._change(node.func.value)
        self.generic_visit(node)

    def visit_FunctionDef(self, node):
        """Its body runs later, when the whole cell may have bound more."""
        self._in_turn(*node.args.defaults)
        own = {one.arg for one in ast.walk(node.args) if isinstance(one, ast.arg)}
        body = node.body if isinstance(node.body, list) else [node.body]
        self._deferred |= Flow(ast.Module(body, []), own).taken
        self.bound.add(getattr(node, "name", "<lambda>"))

    visit_Lambda = visit_FunctionDef

    def visit_ListComp(self, node):
        before = set(self.bound)
        for loop in node.generators:
            self._in_turn(loop.iter, loop.target, *loop.ifs)
        self._in_turn(*([node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]))
        self.bound = before

    visit_SetComp = visit_DictComp = visit_GeneratorExp = visit_ListComp

    def _in_turn(self, *nodes):
        for node in nodes:
            self.visit(node)

    def _change(self, node):
        while isinstance(node, ast.Subscript | ast.Attribute):
            node = node.value
        if isinstance(node, ast.Name) and node.id not in self.bound | {"np"}:
            self.taken.add(node.id)
            self.changed.add(node.id)
