//! A WebAssembly module names its map in a custom section, and not in a comment.

/// Whether a file is a WebAssembly module.
pub(crate) fn is_module(contents: &[u8]) -> bool {
    contents.starts_with(b"\0asm")
}

/// The URL in the module's first `sourceMappingURL` section. A module that is cut short has none.
pub(super) fn map_url(module: &[u8]) -> Option<&str> {
    const HEADER_LEN: usize = 8;
    const CUSTOM_SECTION: u8 = 0;
    let mut rest = module.get(HEADER_LEN..)?;
    loop {
        let id = *rest.split_off_first()?;
        let mut section = take_sized(&mut rest)?;
        if id == CUSTOM_SECTION && take_sized(&mut section) == Some(b"sourceMappingURL") {
            return str::from_utf8(take_sized(&mut section)?).ok();
        }
    }
}

/// Takes a length in LEB128, and then that many bytes.
fn take_sized<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let digits = bytes.split_off(..=bytes.iter().take(5).position(|byte| byte & 0x80 == 0)?)?;
    let len = digits.iter().rfold(0u64, |len, digit| len << 7 | u64::from(digit & 0x7f));
    bytes.split_off(..usize::try_from(len).ok()?)
}
