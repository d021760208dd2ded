//! The passes, in the order that they run.

use std::collections::HashMap;

use reweave::scopes::Scope;
use reweave::{Context, Template, template};

use crate::syntax::{Call, Function, JavaScript, Program, Token};

/// Says what the author's scopes are. This runs once, while the text is still the author's.
pub(crate) fn declare_scopes(program: &Program, cx: &mut Context<JavaScript>) {
    let functions = program.functions.iter().map(|function| &function.name.text);
    let whole = 0..cx.text().len();
    cx.declare_scope(whole, Scope::new("Module").variables(functions));
    for function in &program.functions {
        let parameters = function.parameters.iter().map(|parameter| &parameter.text);
        cx.declare_scope(&function.range, Scope::function(&function.name.text).variables(parameters));
    }
}

/// Puts a function's body in place of each call whose arguments are plain names or numbers.
///
/// ```text
/// square(length)  =>  (length.value * length.value)
/// ```
///
/// Only functions that call no other are inlined. The phase repeats, so their callers get their turn.
pub(crate) fn inline_calls(program: &Program, cx: &mut Context<JavaScript>) {
    for call in &program.calls {
        let Some(function) = program.function(&call.callee).filter(|it| can_inline(program, it, call)) else {
            continue;
        };
        let parameters = || function.parameters.iter().map(|parameter| parameter.text.as_str());
        let arguments: HashMap<_, _> = parameters().zip(&call.arguments).collect();

        // The body is quoted, not spelled out again. That alone makes it an inlined frame in the map.
        let mut body = Template::new();
        let mut done = function.body.start;
        for name in program.variables_in(&function.body) {
            if let Some(argument) = arguments.get(name.text.as_str()) {
                body.push(done..name.range.start).push(&argument.range);
                done = name.range.end;
            }
        }
        cx.replace(&call.range, template!["(", body, done..function.body.end, ")"]);

        // The parameters are gone, so the map needs to be told what stands for them at this call.
        let values = call.arguments.iter().map(|argument| Some(argument.text.as_str()));
        cx.declare_call(&call.range, parameters().zip(values));
    }
}

fn can_inline(program: &Program, function: &Function, call: &Call) -> bool {
    let is_parameter = |of: &Function, name: &Token| of.parameters.iter().any(|it| it.text == name.text);
    let is_shadowed =
        |name: &Token| program.function_at(call.range.start).is_some_and(|it| is_parameter(it, name));
    let is_in_the_way = |name: &Token| program.function(name).is_some() || is_shadowed(name);
    let mut free_names = program.variables_in(&function.body).filter(|name| !is_parameter(function, name));
    function.parameters.len() == call.arguments.len()
        && !is_shadowed(&call.callee)
        && !free_names.any(is_in_the_way)
}

/// Removes the functions that nothing mentions any more. Their scopes stay in the map.
pub(crate) fn drop_unused_functions(program: &Program, cx: &mut Context<JavaScript>) {
    let whole = 0..cx.text().len();
    for function in &program.functions {
        if program.variables_in(&whole).filter(|name| name.text == function.name.text).count() == 1 {
            cx.delete(&function.range);
            cx.bind(&whole, &function.name.text, None);
        }
    }
}

/// Gives functions and parameters short names. Each rename becomes a binding, in inlined frames too.
pub(crate) fn shorten_names(program: &Program, cx: &mut Context<JavaScript>) {
    let mut short_names = HashMap::new();
    for name in
        program.functions.iter().flat_map(|function| function.parameters.iter().chain([&function.name]))
    {
        short_names.entry(&name.text).or_insert_with(|| cx.fresh_name("v"));
    }
    for name in program.variables_in(&(0..cx.text().len())) {
        if let Some(short) = short_names.get(&name.text) {
            cx.rename(&name.range, short);
        }
    }
}

/// Removes the white space that does not keep two tokens from running together.
pub(crate) fn drop_white_space(program: &Program, cx: &mut Context<JavaScript>) {
    let mut before: Option<&Token> = None;
    for token in &program.tokens {
        if !before.is_some_and(|before| before.is_word() && token.is_word() || before.text == token.text) {
            cx.delete(before.map_or(0, |before| before.range.end)..token.range.start);
        }
        before = Some(token);
    }
}
