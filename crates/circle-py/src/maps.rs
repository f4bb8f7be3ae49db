//! Map files.

use std::path::PathBuf;

use circle_fit::Map;
use circle_io::{Content, ReadOptions, TextLayout};
use numpy::{IntoPyArray, PyArray1, PyArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::error::Result;
use crate::threads::abandonable;

/// Gives `values` for a map, `planes` for a cube, and `values`, `x` and `y` for points.
#[pyfunction]
pub(crate) fn read_map<'py>(
    py: Python<'py>,
    path: PathBuf,
    shape: Option<(usize, usize)>,
    key: Option<String>,
    plane: Option<usize>,
    invalid: Option<f64>,
    layout: Option<&str>,
) -> Result<Bound<'py, PyDict>> {
    let mut options = ReadOptions::default();
    (options.shape, options.key, options.plane, options.invalid) = (shape, key, plane, invalid);
    options.layout =
        layout.map(|name| if name == "points" { TextLayout::Points } else { TextLayout::Matrix });
    let file = abandonable(py, move || Ok(circle_io::read_map(path, &options)?))?;

    let array = |map: Map| {
        let shape = [map.rows(), map.columns()];
        map.into_values().into_pyarray(py).reshape(shape)
    };
    let fields = PyDict::new(py);
    match file.content {
        Content::Map(map) => fields.set_item("values", array(map)?)?,
        Content::Cube(maps) => {
            fields.set_item("planes", maps.into_iter().map(array).collect::<PyResult<Vec<_>>>()?)?;
        }
        Content::Points(points) => {
            for (name, list) in [("x", points.x()), ("y", points.y()), ("values", points.values())] {
                fields.set_item(name, PyArray1::from_slice(py, list))?;
            }
        }
        _ => return Err(PyValueError::new_err("the file holds neither a map, a cube nor points").into()),
    }
    fields.set_item("unit", file.unit)?;
    fields.set_item("format", file.format.to_string())?;
    fields.set_item("warnings", file.warnings.iter().map(ToString::to_string).collect::<Vec<_>>())?;
    Ok(fields)
}
