//! Functions and methods under the vectorcall protocol.

use std::ffi::CStr;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::{NonNull, null_mut};

use pyo3::exceptions::PyTypeError;
use pyo3::ffi::{self, Py_ssize_t, PyObject};
use pyo3::panic::PanicException;
use pyo3::prelude::*;
use pyo3::types::{PyString, PyTuple, PyType};

/// What a call gives.
pub type Outcome<'py> = PyResult<Bound<'py, PyAny>>;

/// The arguments of a call.
#[derive(Clone, Copy)]
pub struct Arguments<'a, 'py> {
    pub positional: &'a [Bound<'py, PyAny>],
    keywords: Option<(Borrowed<'a, 'py, PyTuple>, &'a [Bound<'py, PyAny>])>,
}

type Given<'a, 'py, const N: usize> = [Option<&'a Bound<'py, PyAny>>; N];

impl<'a, 'py> Arguments<'a, 'py> {
    /// The values of the `required` and the `optional` parameters of `function`.
    #[inline(always)]
    pub fn bind<const R: usize, const O: usize>(
        self,
        function: &str,
        required: [&str; R],
        optional: [&str; O],
    ) -> PyResult<([&'a Bound<'py, PyAny>; R], Given<'a, 'py, O>)> {
        let given = self.positional;
        if self.keywords.is_none() && (R..=R + O).contains(&given.len()) {
            return Ok((
                std::array::from_fn(|i| &given[i]),
                std::array::from_fn(|i| given.get(R + i)),
            ));
        }
        let (mut first, mut rest) = ([None; R], [None; O]);
        self.sort(function, [&required, &optional], [&mut first, &mut rest])?;
        Ok((first.map(|value| value.expect("sorting has checked this")), rest))
    }

    /// The arguments of a function that takes any number, and no keywords.
    #[inline(always)]
    pub fn all(self, function: &str) -> PyResult<&'a [Bound<'py, PyAny>]> {
        match self.keywords {
            None => Ok(self.positional),
            Some(_) => {
                Err(PyTypeError::new_err(format!("{function}() takes no keyword arguments")))
            }
        }
    }

    #[inline(never)]
    fn sort(
        self,
        function: &str,
        [required, optional]: [&[&str]; 2],
        [first, rest]: [&mut [Option<&'a Bound<'py, PyAny>>]; 2],
    ) -> PyResult<()> {
        let fail = |what: String| Err(PyTypeError::new_err(format!("{function}() {what}")));
        let (most, count) = (required.len() + optional.len(), self.positional.len());
        if count > most {
            let least = required.len();
            return fail(format!(
                "takes from {least} to {most} positional arguments but {count} were given"
            ));
        }
        for (place, value) in first.iter_mut().chain(&mut *rest).zip(self.positional) {
            *place = Some(value);
        }
        if let Some((names, values)) = self.keywords {
            for (name, value) in names.iter_borrowed().zip(values) {
                let name = name.cast::<PyString>()?;
                let name = name.to_string_lossy();
                let mut places =
                    required.iter().chain(optional).zip(first.iter_mut().chain(&mut *rest));
                match places.find(|(known, _)| **known == name) {
                    None => return fail(format!("got an unexpected keyword argument '{name}'")),
                    Some((_, Some(_))) => {
                        return fail(format!("got multiple values for argument '{name}'"));
                    }
                    Some((_, place)) => *place = Some(value),
                }
            }
        }
        match first.iter().position(Option::is_none) {
            Some(i) => fail(format!("missing required argument '{}' (pos {})", required[i], i + 1)),
            None => Ok(()),
        }
    }
}

/// The one value of a function's own type.
#[inline(always)]
pub(super) fn conjure<F: Copy>() -> F {
    const { assert!(size_of::<F>() == 0) };
    // SAFETY: the type has no bytes, and the constructor that named it was given a value of it.
    unsafe { NonNull::dangling().read() }
}

/// Runs `work` with PyO3 told that the GIL is held. `Python::attach` would refuse that to a finalizer
/// that runs while the interpreter shuts down.
pub fn attached<R>(_: Python<'_>, work: impl FnOnce() -> R) -> R {
    // SAFETY: the token shows that this thread is attached already.
    unsafe { Python::attach_unchecked(|_| work()) }
}

/// Runs the body of a call from CPython, and gives its result or sets its error.
///
/// # Safety
///
/// The thread holds the GIL, and `receiver` is a live object.
#[inline(always)]
pub(super) unsafe fn enter(
    receiver: *mut PyObject,
    body: impl for<'py> FnOnce(&Bound<'py, PyAny>) -> Outcome<'py>,
) -> *mut PyObject {
    #[cold]
    fn raise(py: Python<'_>, error: PyErr) -> *mut PyObject {
        attached(py, || error.restore(py));
        null_mut()
    }
    // SAFETY: the caller's promise.
    let receiver = unsafe { Borrowed::from_ptr(Python::assume_attached(), receiver) };
    let raise = |error| raise(receiver.py(), error);
    let run = AssertUnwindSafe(|| body(&receiver).map_or_else(raise, Bound::into_ptr));
    catch_unwind(run).unwrap_or_else(|_| raise(PanicException::new_err("a fault in nerode")))
}

unsafe extern "C" fn vectorcall<F>(
    receiver: *mut PyObject,
    values: *const *mut PyObject,
    count: Py_ssize_t,
    names: *mut PyObject,
) -> *mut PyObject
where
    F: Copy + for<'a, 'py> Fn(&'a Bound<'py, PyAny>, Arguments<'a, 'py>) -> Outcome<'py>,
{
    // SAFETY: CPython calls with the GIL, `count` live objects, and one more for each member of the
    // tuple `names`, if there is one. A `Bound` has the layout of a pointer to an object.
    unsafe {
        enter(receiver, |receiver| {
            let values = NonNull::new(values.cast_mut().cast()).unwrap_or(NonNull::dangling());
            let from = |first, count| std::slice::from_raw_parts(values.add(first).as_ptr(), count);
            let keywords = Borrowed::from_ptr_or_opt(receiver.py(), names).map(|names| {
                let names = names.cast_unchecked::<PyTuple>();
                (names, from(count as usize, names.len()))
            });
            let keywords = keywords.filter(|(_, values)| !values.is_empty());
            conjure::<F>()(receiver, Arguments { positional: from(0, count as usize), keywords })
        })
    }
}

/// A function, which is given its module, or a method, which is given its object.
pub struct Method(pub(super) ffi::PyMethodDef);

impl Method {
    /// `doc` begins with the signature, as `inspect` reads it.
    pub fn new<F>(name: &'static CStr, doc: &'static CStr, _: F) -> Method
    where
        F: Copy + for<'a, 'py> Fn(&'a Bound<'py, PyAny>, Arguments<'a, 'py>) -> Outcome<'py>,
    {
        Method(ffi::PyMethodDef {
            ml_name: name.as_ptr(),
            ml_meth: ffi::PyMethodDefPointer { PyCFunctionFastWithKeywords: vectorcall::<F> },
            ml_flags: ffi::METH_FASTCALL | ffi::METH_KEYWORDS,
            ml_doc: doc.as_ptr(),
        })
    }
}

/// The table of `methods`, with its terminator. It lasts as long as the process.
pub(super) fn table(methods: Vec<Method>) -> &'static mut [ffi::PyMethodDef] {
    let methods = methods.into_iter().map(|method| method.0);
    Vec::from_iter(methods.chain([ffi::PyMethodDef::zeroed()])).leak()
}

pub fn add_functions(module: &Bound<'_, PyModule>, functions: Vec<Method>) -> PyResult<()> {
    // SAFETY: the table is terminated, and is never freed.
    match unsafe { ffi::PyModule_AddFunctions(module.as_ptr(), table(functions).as_mut_ptr()) } {
        0 => Ok(()),
        _ => Err(PyErr::fetch(module.py())),
    }
}

/// Adds methods to one of this module's classes, which Python code cannot change.
pub fn add_methods(class: &Bound<'_, PyType>, methods: Vec<Method>) -> PyResult<()> {
    let (py, class) = (class.py(), class.as_type_ptr());
    for method in table(methods).iter_mut().filter(|method| !method.ml_name.is_null()) {
        // SAFETY: the definition is never freed, a heap type has a dictionary, and the type is told
        // that this has changed.
        unsafe {
            let descriptor =
                Bound::from_owned_ptr_or_err(py, ffi::PyDescr_NewMethod(class, method))?;
            if ffi::PyDict_SetItemString((*class).tp_dict, method.ml_name, descriptor.as_ptr()) != 0
            {
                return Err(PyErr::fetch(py));
            }
            ffi::PyType_Modified(class);
        }
    }
    Ok(())
}
