//! The passes. None of them names reweave, and none changes when the driver does.

use ruff_python_ast::visitor::{Visitor, walk_expr};
use ruff_python_ast::{Expr, ExprBinOp, Operator, Stmt, StmtFunctionDef};
use ruff_python_parser::{ParseError, parse_expression, parse_module};
use ruff_text_size::Ranged;

use crate::collect::{Collected, Environment, Piece};

/// Lowers the annotation `A & B` to `Intersection[A, B]`, with a template edit.
pub(crate) fn intersections(module: &[Stmt], edits: &mut Collected) {
    each_expression(module, |expression, in_annotation| {
        if let Expr::BinOp(and @ ExprBinOp { op: Operator::BitAnd, .. }) = expression
            && in_annotation
        {
            edits.template_edits.push((and.range, around_operands("Intersection[", and, "]")));
            edits.imports.push("from ty_extensions import Intersection".into());
        }
    });
}

/// Lowers `a ** b` and `a // b` to calls, with template edits that nest.
pub(crate) fn operators(module: &[Stmt], edits: &mut Collected) {
    each_expression(module, |expression, _| {
        let (function, operation) = match expression {
            Expr::BinOp(operation) if operation.op == Operator::Pow => ("pow", operation),
            Expr::BinOp(operation) if operation.op == Operator::FloorDiv => ("floordiv", operation),
            _ => return,
        };
        edits
            .template_edits
            .push((operation.range, around_operands(&format!("_{function}("), operation, ")")));
        edits.imports.push(format!("from operator import {function} as _{function}"));
    });
}

/// Writes out the names whose values the environment knows, with text edits.
pub(crate) fn constants(module: &[Stmt], environment: &Environment<'_>, edits: &mut Collected) {
    each_expression(module, |expression, _| {
        if let Expr::Name(name) = expression
            && let Some(value) = environment.constants.get(name.id.as_str()).filter(|_| name.ctx.is_load())
        {
            edits.text_edits.push((name.range, (*value).to_owned()));
        }
    });
}

/// Hoists each `re.compile("...")` before its top-level statement, and lists them all in the epilogue.
pub(crate) fn patterns(module: &[Stmt], source: &str, edits: &mut Collected) {
    let mut names = Vec::new();
    for statement in module {
        each_expression(std::slice::from_ref(statement), |expression, _| {
            if let Expr::Call(call) = expression
                && &source[call.func.range()] == "re.compile"
                && call.arguments.keywords.is_empty()
                && matches!(*call.arguments.args, [Expr::StringLiteral(_)])
            {
                let name = format!("_PATTERN_{}", names.len());
                edits.hoisted.push((statement.range(), format!("{name} = {}\n", &source[call.range()])));
                edits.text_edits.push((call.range(), name.clone()));
                edits.imports.push("import re".into());
                names.push(name);
            }
        });
    }
    edits.epilogue.extend((!names.is_empty()).then(|| format!("_PATTERNS = [{}]\n", names.join(", "))));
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
    let is_docstring =
        |first: &Stmt| first.as_expr_stmt().is_some_and(|first| first.value.is_string_literal_expr());
    let (start, changed) = (usize::from(function.body.first().is_some_and(is_docstring)), !guards.is_empty());
    guards.into_iter().rev().for_each(|guard| function.body.insert(start, guard));
    Ok(changed)
}

fn around_operands(open: &str, operation: &ExprBinOp, close: &str) -> Vec<Piece> {
    let literal = |text: &str| Piece::Literal(text.to_owned());
    let (left, right) = (Piece::Source(operation.left.range()), Piece::Source(operation.right.range()));
    vec![literal(open), left, literal(", "), right, literal(close)]
}

/// Calls `visit` with each expression, and with whether it is part of an annotation.
fn each_expression(statements: &[Stmt], visit: impl FnMut(&Expr, bool)) {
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
