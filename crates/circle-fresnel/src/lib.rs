//! circle-fresnel
