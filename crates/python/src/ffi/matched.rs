//! The memory of a match object: one allocation with the spans at its end, which the next match reuses.

use std::ffi::{CStr, c_int, c_void};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use pyo3::exceptions::PyTypeError;
use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;

use super::call::{Method, Outcome, conjure, enter, table};
use super::units::is_atom;

/// The start and end of a group, in code points or bytes.
pub type Span = [isize; 2];
/// The span of a group that took no part.
pub const UNSET: Span = [-1; 2];

/// What a match knows beside its spans.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    pub pos: usize,
    pub endpos: usize,
    /// Where the string starts in a stream. The spans and the two positions do not include it.
    pub base: u64,
    /// The last group that closed, or 0 for none, if the standard `re` has said so.
    pub last_index: Option<u32>,
}

#[repr(C)]
struct Layout {
    head: ffi::PyVarObject,
    pattern: *mut PyObject,
    string: *mut PyObject,
    origin: Origin,
    spans: [Span; 0],
}

static CLASS: AtomicPtr<ffi::PyTypeObject> = AtomicPtr::new(null_mut());
/// A dead object for each small number of spans. The GIL guards them.
static SPARES: [AtomicPtr<Layout>; 32] = [const { AtomicPtr::new(null_mut()) }; 32];

/// A match object. It never changes.
#[derive(Clone, Copy)]
pub struct Match<'a, 'py>(&'a Bound<'py, PyAny>);

impl<'a, 'py> Match<'a, 'py> {
    /// Makes a match with `count` spans, each given by `span`.
    #[inline(always)]
    pub fn create(
        pattern: &Bound<'py, PyAny>,
        string: &Bound<'py, PyAny>,
        origin: Origin,
        count: usize,
        mut span: impl FnMut(usize) -> Span,
    ) -> Outcome<'py> {
        let (py, class) = (pattern.py(), CLASS.load(Relaxed));
        // SAFETY: the class exists from the module's import on. A spare is an untracked object of this
        // size that nothing refers to. Every field is written before Python can see the object.
        unsafe {
            let object = match SPARES.get(count).filter(|spare| !spare.load(Relaxed).is_null()) {
                Some(spare) => {
                    let object = spare.load(Relaxed);
                    spare.store(null_mut(), Relaxed);
                    ffi::PyObject_InitVar(object.cast(), class, count as _).cast::<Layout>()
                }
                None => ffi::PyObject_GC_NewVar::<Layout>(class, count as _),
            };
            if object.is_null() {
                return Err(PyErr::fetch(py));
            }
            (&raw mut (*object).pattern).write(pattern.clone().into_ptr());
            (&raw mut (*object).string).write(string.clone().into_ptr());
            (&raw mut (*object).origin).write(origin);
            for index in 0..count {
                (&raw mut (*object).spans).cast::<Span>().add(index).write(span(index));
            }
            if !is_atom(string) {
                ffi::PyObject_GC_Track(object.cast());
            }
            Ok(Bound::from_owned_ptr(py, object.cast()))
        }
    }

    #[inline(always)]
    pub fn cast(object: &'a Bound<'py, PyAny>) -> PyResult<Match<'a, 'py>> {
        match object.get_type_ptr() == CLASS.load(Relaxed) {
            true => Ok(Match(object)),
            false => Err(PyTypeError::new_err("expected a Match")),
        }
    }

    #[inline(always)]
    fn layout(self) -> &'a Layout {
        // SAFETY: `cast` has checked the class, which has no subclasses.
        unsafe { &*self.0.as_ptr().cast() }
    }

    #[inline(always)]
    pub fn py(self) -> Python<'py> {
        self.0.py()
    }

    #[inline(always)]
    pub fn pattern(self) -> Borrowed<'a, 'py, PyAny> {
        // SAFETY: the match owns a reference.
        unsafe { Borrowed::from_ptr(self.py(), self.layout().pattern) }
    }

    #[inline(always)]
    pub fn string(self) -> Borrowed<'a, 'py, PyAny> {
        // SAFETY: the match owns a reference.
        unsafe { Borrowed::from_ptr(self.py(), self.layout().string) }
    }

    #[inline(always)]
    pub fn origin(self) -> &'a Origin {
        &self.layout().origin
    }

    #[inline(always)]
    pub fn spans(self) -> &'a [Span] {
        let (object, count) = (self.0.as_ptr().cast::<Layout>(), self.layout().head.ob_size);
        // SAFETY: `create` has written so many.
        unsafe { std::slice::from_raw_parts((&raw const (*object).spans).cast(), count as usize) }
    }

    /// Makes the class, once.
    pub fn define<R, S>(
        py: Python<'py>,
        mut methods: Vec<Method>,
        getters: Vec<Getter>,
        _repr: R,
        _subscript: S,
    ) -> Outcome<'py>
    where
        R: Copy + for<'m, 'p> Fn(Match<'m, 'p>) -> Outcome<'p>,
        S: Copy + for<'m, 'p> Fn(Match<'m, 'p>, &Bound<'p, PyAny>) -> Outcome<'p>,
    {
        methods.push(Method(ffi::PyMethodDef {
            ml_name: c"__class_getitem__".as_ptr(),
            ml_meth: ffi::PyMethodDefPointer { PyCFunction: generic_alias },
            ml_flags: ffi::METH_O | ffi::METH_CLASS,
            ml_doc: c"Match[str] or Match[bytes], for annotations.".as_ptr(),
        }));
        let getters = getters.into_iter().map(|getter| getter.0).chain([Default::default()]);
        let slots = [
            (
                ffi::Py_tp_doc,
                c"The result of a search. It is always true.".as_ptr().cast_mut().cast(),
            ),
            (ffi::Py_tp_dealloc, deallocate as *mut c_void),
            (ffi::Py_tp_traverse, traverse as *mut c_void),
            (ffi::Py_tp_repr, unary::<R> as *mut c_void),
            (ffi::Py_mp_subscript, subscript::<S> as *mut c_void),
            (ffi::Py_tp_methods, table(methods).as_mut_ptr().cast()),
            (ffi::Py_tp_getset, Vec::from_iter(getters).leak().as_mut_ptr().cast()),
            (0, null_mut()),
        ];
        let mut slots = slots.map(|(slot, pfunc)| ffi::PyType_Slot { slot, pfunc });
        let flags = ffi::Py_TPFLAGS_DEFAULT
            | ffi::Py_TPFLAGS_HAVE_GC
            | ffi::Py_TPFLAGS_IMMUTABLETYPE
            | ffi::Py_TPFLAGS_DISALLOW_INSTANTIATION;
        let mut spec = ffi::PyType_Spec {
            name: c"nerode.Match".as_ptr(),
            basicsize: size_of::<Layout>() as _,
            itemsize: size_of::<Span>() as _,
            flags: flags as _,
            slots: slots.as_mut_ptr(),
        };
        // SAFETY: each slot has a function of its type, and the tables are terminated and never freed.
        let class = unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyType_FromSpec(&mut spec)) }?;
        CLASS.store(class.clone().into_ptr().cast(), Relaxed);
        Ok(class)
    }
}

/// An attribute of a match.
pub struct Getter(ffi::PyGetSetDef);

impl Getter {
    pub fn new<F>(name: &'static CStr, doc: &'static CStr, _: F) -> Getter
    where
        F: Copy + for<'m, 'p> Fn(Match<'m, 'p>) -> Outcome<'p>,
    {
        let (name, doc) = (name.as_ptr(), doc.as_ptr());
        Getter(ffi::PyGetSetDef { name, get: Some(get::<F>), doc, ..Default::default() })
    }
}

unsafe extern "C" fn get<F>(object: *mut PyObject, _: *mut c_void) -> *mut PyObject
where
    F: Copy + for<'m, 'p> Fn(Match<'m, 'p>) -> Outcome<'p>,
{
    // SAFETY: as for a slot.
    unsafe { unary::<F>(object) }
}

unsafe extern "C" fn unary<F>(object: *mut PyObject) -> *mut PyObject
where
    F: Copy + for<'m, 'p> Fn(Match<'m, 'p>) -> Outcome<'p>,
{
    // SAFETY: CPython calls a slot with the GIL and an object of its class.
    unsafe { enter(object, |object| conjure::<F>()(Match(object))) }
}

unsafe extern "C" fn subscript<F>(object: *mut PyObject, key: *mut PyObject) -> *mut PyObject
where
    F: Copy + for<'m, 'p> Fn(Match<'m, 'p>, &Bound<'p, PyAny>) -> Outcome<'p>,
{
    // SAFETY: as in `unary`, and the key is live.
    unsafe {
        enter(object, |object| conjure::<F>()(Match(object), &Borrowed::from_ptr(object.py(), key)))
    }
}

unsafe extern "C" fn generic_alias(class: *mut PyObject, item: *mut PyObject) -> *mut PyObject {
    // SAFETY: CPython calls with the GIL and two live objects.
    unsafe { ffi::Py_GenericAlias(class, item) }
}

unsafe extern "C" fn deallocate(object: *mut Layout) {
    // SAFETY: CPython calls this once, with the GIL. The references are released last, since that can
    // run code which makes another match.
    unsafe {
        ffi::PyObject_GC_UnTrack(object.cast());
        let held = [(*object).pattern, (*object).string, ffi::Py_TYPE(object.cast()).cast()];
        match SPARES.get((*object).head.ob_size as usize) {
            Some(spare) if spare.load(Relaxed).is_null() => spare.store(object, Relaxed),
            _ => ffi::PyObject_GC_Del(object.cast()),
        }
        held.into_iter().for_each(|reference| ffi::Py_DECREF(reference));
    }
}

unsafe extern "C" fn traverse(
    object: *mut Layout,
    visit: ffi::visitproc,
    data: *mut c_void,
) -> c_int {
    // SAFETY: the collector gives a live match, whose references are live.
    unsafe {
        let held = [(*object).pattern, (*object).string, ffi::Py_TYPE(object.cast()).cast()];
        held.into_iter()
            .map(|reference| visit(reference, data))
            .find(|&stop| stop != 0)
            .unwrap_or(0)
    }
}
