//! The result as one JSON object. A missing or infinite value is `null`.

use candual::{Problem, Solution, Value};
use serde_json::{Map, Value as Json};

use crate::solve::Method;

pub fn object(problem: &Problem, solution: &Solution, method: Method) -> String {
    let mut object = Map::new();
    for field in Solution::fields() {
        if method == Method::Dual || !field.dual_only {
            object.insert(field.name.into(), solution.get(field.name).map_or(Json::Null, convert));
        }
    }
    let variables = (0..problem.num_variables()).map(|j| problem.variable_name(j));
    let constraints = (0..problem.num_constraints()).map(|k| problem.constraint_name(k));
    object.insert("variable_names".into(), variables.collect());
    object.insert("constraint_names".into(), constraints.collect());
    object.insert("warnings".into(), problem.warnings().into());
    format!("{}\n", Json::Object(object))
}

/// serde_json itself turns a number that is not finite into `null`.
fn convert(value: Value) -> Json {
    match value {
        Value::Flag(flag) => flag.into(),
        Value::Integer(number) => number.into(),
        Value::Real(number) => number.into(),
        Value::Text(text) => text.into(),
        Value::Vector(numbers) => numbers.into(),
        _ => Json::Null,
    }
}
