//! An output is as private as its source, a map too since it holds the text.

#[cfg(not(unix))]
pub(crate) use self::elsewhere::{Privacy, Umask, will_do};
#[cfg(unix)]
pub(crate) use self::unix::{Privacy, Umask, will_do};

#[cfg(unix)]
mod unix {
    use std::fs::{Metadata, Permissions};
    use std::os::unix::fs::PermissionsExt;

    pub(crate) struct Umask(u32);

    impl Umask {
        /// A new file shows it. Asking the system means setting it, under the feet of the caller's threads.
        pub(crate) fn current() -> Self {
            let probe = tempfile::Builder::new().permissions(Permissions::from_mode(0o777)).tempfile();
            let made = probe.and_then(|probe| probe.as_file().metadata());
            Self(made.map_or(0o022, |made| !made.permissions().mode() & 0o777))
        }

        pub(crate) fn permissions_from(&self, source: &Metadata, may_run: bool) -> Option<Permissions> {
            let allowed = !self.0 & if may_run { 0o777 } else { 0o666 };
            Some(Permissions::from_mode(source.permissions().mode() & allowed | 0o200))
        }
    }

    /// The permission bits of the group and of others, where they may not read one of some inputs.
    pub(crate) struct Privacy(u32);

    impl Privacy {
        pub(crate) fn of(inputs: impl Iterator<Item = Metadata>) -> Self {
            let readers = inputs.fold(0o044, |readers, input| readers & input.permissions().mode());
            Self([0o070, 0o007].into_iter().filter(|class| readers & class == 0).sum())
        }

        pub(crate) fn narrow(&self, permissions: Permissions) -> Permissions {
            Permissions::from_mode(permissions.mode() & !self.0)
        }
    }

    /// Whether a file is as executable as wanted, and no more open to others.
    pub(crate) fn will_do(found: &Permissions, wanted: &Permissions) -> bool {
        (found.mode() ^ wanted.mode()) & 0o100 == 0 && found.mode() & !wanted.mode() & 0o077 == 0
    }
}

#[cfg(not(unix))]
mod elsewhere {
    use std::fs::{Metadata, Permissions};

    pub(crate) struct Umask;

    impl Umask {
        pub(crate) fn current() -> Self {
            Self
        }

        pub(crate) fn permissions_from(&self, _source: &Metadata, _may_run: bool) -> Option<Permissions> {
            None
        }
    }

    pub(crate) struct Privacy;

    impl Privacy {
        pub(crate) fn of(_inputs: impl Iterator<Item = Metadata>) -> Self {
            Self
        }

        pub(crate) fn narrow(&self, permissions: Permissions) -> Permissions {
            permissions
        }
    }

    pub(crate) fn will_do(_found: &Permissions, _wanted: &Permissions) -> bool {
        true
    }
}
