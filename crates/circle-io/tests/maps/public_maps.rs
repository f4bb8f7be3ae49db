//! Real files from public repositories, against statistics from other readers. They are not ours to ship:
//! `docs/map-files.md` says where they come from, and `CIRCLE_BASIS_MAPS` names the folder that holds them.

use std::io::Write;
use std::path::Path;

use circle_fit::Statistics;
use circle_io::{Content, Warning, read_map};

use crate::support::options;

/// The name; planes, rows and columns; valid pixels; and their minimum, maximum and RMS.
const MAPS: [(&str, [usize; 3], usize, [f64; 3]); 7] = [
    ("prysm_zygo.dat", [1, 432, 425], 136359, [-250.519, 80.1814, 44.5914]),
    ("surfacetopography_metropro-1.dat", [1, 480, 640], 307200, [50108.3, 51471.3, 75.2882]),
    ("pykat_CVI1-S1-BC.asc", [1, 347, 326], 54536, [-127.601, 447.757, 92.2396]),
    ("prysm_codev.int", [1, 256, 256], 51431, [-19.6784, 34.867, 10.8832]),
    ("keck_NCPA_Aug_2013.fits", [1, 80, 80], 3688, [-438.960, 206.592, 94.743]),
    ("keck_nirc2_phase_maps_corr.fits", [81, 64, 64], 259767, [-925.644, 569.572, 129.574]),
    ("gmt_opd.npz", [1, 512, 512], 144894, [-4.45808e-6, 1.50753e-6, 9.13231e-7]),
];

#[test]
fn public_maps_have_their_known_statistics() {
    let Some(folder) = std::env::var_os("CIRCLE_BASIS_MAPS") else {
        // Past the test harness, which would swallow `eprintln!`.
        writeln!(std::io::stderr(), "skipped the public maps: CIRCLE_BASIS_MAPS is not set").unwrap();
        return;
    };
    for (name, shape, count, expected) in MAPS {
        let path = Path::new(&folder).join(name);
        let mut options = options(|options| options.shape = name.ends_with(".npz").then_some((512, 512)));
        if name.ends_with(".fits") {
            assert_eq!(read_map(&path, &options).unwrap().warnings, [Warning::ZeroCorners], "{name}");
            options.invalid = Some(0.0);
        }
        let file = read_map(&path, &options).unwrap();
        assert_eq!(file.warnings, [], "{name}");
        let maps = match file.content {
            Content::Map(map) => vec![map],
            Content::Cube(maps) => maps,
            other => panic!("{name}: {other:?}"),
        };
        assert_eq!([maps.len(), maps[0].rows(), maps[0].columns()], shape, "{name}");
        let values: Vec<_> = maps.iter().flat_map(|map| map.values()).copied().collect();
        let found = Statistics::of(&values).unwrap();
        assert_eq!(found.count, count, "{name}");
        for (found, expected) in [found.min, found.max, found.rms].into_iter().zip(expected) {
            assert!((found / expected - 1.0).abs() < 5e-6, "{name}: {found} is not {expected}");
        }
    }
}
