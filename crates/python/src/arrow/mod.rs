//! Whole columns of strings, taken and given through Arrow's PyCapsule interface.

mod builders;
mod export;
mod grep;
mod import;
mod kernels;
mod parallel;
mod scan;

use pyo3::prelude::*;

pub fn add_to(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<export::Column>()?;
    module.add_class::<grep::LineSearcher>()?;
    module.add_function(wrap_pyfunction!(kernels::column_contains, module)?)?;
    module.add_function(wrap_pyfunction!(kernels::column_count, module)?)?;
    module.add_function(wrap_pyfunction!(kernels::column_extract, module)?)?;
    module.add_function(wrap_pyfunction!(kernels::column_replace, module)?)?;
    module.add_function(wrap_pyfunction!(kernels::column_first_rule, module)?)
}
