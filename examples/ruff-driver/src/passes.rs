//! The passes. None of them names reweave, and none changes when the driver does.

use ruff_python_ast::visitor::{Visitor, walk_expr};
use ruff_python_ast::{Expr, ExprBinOp, Operator, Stmt, StmtFunctionDef};
use ruff_python_parser::{ParseError, parse_expression, parse_module};
use ruff_text_size::{Ranged, TextRange};

use super::collect::{Collected, Edit, Environment, Piece};

/// Lowers the annotation `A & B` to `Intersection[A, B]`, and `a % b` to a call. Like most passes of a string
/// splicer, it spells the operands out.
pub(crate) fn spelled_operators(module: &[Stmt], source: &str, collected: &mut Collected) {
    each_expression(module, |expression, in_annotation| {
        if let Some((text, import)) = spell(expression, in_annotation, source) {
            collected.edits.push(("spelled-operators", expression.range(), Edit::Text(text)));
            collected.imports.push(import.into());
        }
    });
}

fn spell(expression: &Expr, in_annotation: bool, source: &str) -> Option<(String, &'static str)> {
    let ExprBinOp { left, op, right, .. } = expression.as_bin_op_expr()?;
    let (open, close, import) = match op {
        Operator::BitAnd if in_annotation => ("Intersection[", "]", "from ty_extensions import Intersection"),
        Operator::Mod => ("_mod(", ")", "from operator import mod as _mod"),
        _ => return None,
    };
    let [left, right] = [left, right].map(|operand| match spell(operand, in_annotation, source) {
        Some((lowered, _)) => lowered,
        None => source[operand.range()].to_owned(),
    });
    Some((format!("{open}{left}, {right}{close}"), import))
}

/// Lowers `a ** b` and `a // b` to calls, with template edits that nest.
pub(crate) fn quoted_operators(module: &[Stmt], collected: &mut Collected) {
    each_expression(module, |expression, _| {
        let (function, ExprBinOp { left, right, range, .. }) = match expression {
            Expr::BinOp(operation) if operation.op == Operator::Pow => ("pow", operation),
            Expr::BinOp(operation) if operation.op == Operator::FloorDiv => ("floordiv", operation),
            _ => return,
        };
        let [left, right] = [left, right].map(|operand| Piece::Source(operand.range()));
        let literal = |text: &str| Piece::Literal(text.to_owned());
        let call = vec![literal(&format!("_{function}(")), left, literal(", "), right, literal(")")];
        collected.edits.push(("quoted-operators", *range, Edit::Template(call)));
        collected.imports.push(format!("from operator import {function} as _{function}"));
    });
}

/// Writes out the names whose values the environment knows, with text edits.
pub(crate) fn constants(module: &[Stmt], environment: &Environment<'_>, collected: &mut Collected) {
    each_expression(module, |expression, _| {
        if let Expr::Name(name) = expression
            && let Some(value) = environment.constants.get(name.id.as_str()).filter(|_| name.ctx.is_load())
        {
            collected.edits.push(("constants", name.range, Edit::Text((*value).to_owned())));
        }
    });
}

/// Hoists each `re.compile("...")` before its top-level statement, and lists them all in the epilogue.
pub(crate) fn patterns(module: &[Stmt], source: &str, collected: &mut Collected) {
    let mut names = Vec::new();
    for statement in module {
        each_expression(std::slice::from_ref(statement), |expression, _| {
            if let Expr::Call(call) = expression
                && &source[call.func.range()] == "re.compile"
                && call.arguments.keywords.is_empty()
                && matches!(*call.arguments.args, [Expr::StringLiteral(_)])
            {
                let name = format!("_PATTERN_{}", names.len());
                let hoist = Edit::Hoist(format!("{name} = {}\n", &source[call.range()]), call.range());
                collected.edits.push(("patterns", TextRange::empty(statement.start()), hoist));
                collected.edits.push(("patterns", call.range(), Edit::Text(name.clone())));
                collected.imports.push("import re".into());
                names.push(name);
            }
        });
    }
    collected.epilogue.extend((!names.is_empty()).then(|| format!("_PATTERNS = [{}]\n", names.join(", "))));
}

/// Moves a default that is a call into the body of its top-level function, and leaves `None` in its place.
pub(crate) fn call_defaults(module: &[Stmt], source: &str, collected: &mut Collected) {
    for function in module.iter().filter_map(Stmt::as_function_def_stmt) {
        let Some(first) = function.body.iter().find(|statement| !is_docstring(statement)) else { continue };
        let before = &source[TextRange::up_to(first.start())];
        let line_start = &before[before.trim_end().len()..];
        let Some(indent) = line_start.rfind('\n').map(|at| &line_start[at..]) else { continue };
        for parameter in function.parameters.iter_non_variadic_params() {
            let Some(Expr::Call(default)) = parameter.default() else { continue };
            let head = Piece::Literal(format!("if {0} is None: {0} = ", parameter.name()));
            let guard = vec![head, Piece::Source(default.range()), Piece::Literal(indent.to_owned())];
            collected.edits.push(("call-defaults", default.range(), Edit::StandIn("None".into())));
            collected.edits.push(("call-defaults", TextRange::empty(first.start()), Edit::Statement(guard)));
        }
    }
}

/// Gives each call a fresh list or dictionary, by changing the tree. Returns whether it did.
pub(crate) fn mutable_defaults(statement: &mut Stmt) -> Result<bool, ParseError> {
    match statement {
        Stmt::FunctionDef(function) => guard_defaults(function),
        Stmt::ClassDef(class) => {
            class.body.iter_mut().try_fold(false, |changed, member| Ok(changed | mutable_defaults(member)?))
        }
        _ => Ok(false),
    }
}

/// Turns `def f(x=[]): ...` into `def f(x=None):`, `if x is None: x = []`, `...`.
fn guard_defaults(function: &mut StmtFunctionDef) -> Result<bool, ParseError> {
    let (parameters, mut guards) = (&mut *function.parameters, Vec::new());
    for parameter in
        parameters.posonlyargs.iter_mut().chain(&mut parameters.args).chain(&mut parameters.kwonlyargs)
    {
        let Some(default @ (Expr::List(_) | Expr::Dict(_))) = parameter.default.as_deref_mut() else {
            continue;
        };
        let name = &parameter.parameter.name;
        let mut guard = parse_module(&format!("if {name} is None: {name} = ..."))?.into_suite().remove(0);
        let value = std::mem::replace(default, parse_expression("None")?.into_expr());
        if let Some(assignment) = guard.as_if_stmt_mut().and_then(|guard| guard.body[0].as_assign_stmt_mut())
        {
            *assignment.value = value;
        }
        guards.push(guard);
    }
    let (start, changed) = (usize::from(function.body.first().is_some_and(is_docstring)), !guards.is_empty());
    guards.into_iter().rev().for_each(|guard| function.body.insert(start, guard));
    Ok(changed)
}

fn is_docstring(statement: &Stmt) -> bool {
    statement.as_expr_stmt().is_some_and(|statement| statement.value.is_string_literal_expr())
}

/// Calls `visit` with each expression, and with whether it is part of an annotation.
pub(crate) fn each_expression(statements: &[Stmt], visit: impl FnMut(&Expr, bool)) {
    struct Walk<F> {
        visit: F,
        in_annotation: bool,
    }

    impl<'a, F: FnMut(&Expr, bool)> Visitor<'a> for Walk<F> {
        fn visit_annotation(&mut self, annotation: &'a Expr) {
            self.in_annotation = true;
            self.visit_expr(annotation);
            self.in_annotation = false;
        }

        fn visit_expr(&mut self, expression: &'a Expr) {
            (self.visit)(expression, self.in_annotation);
            walk_expr(self, expression);
        }
    }

    Walk { visit, in_annotation: false }.visit_body(statements);
}
