//! Room for the few very large buffers.
//!
//! Half the time that reading a 20 MB map takes would go to the kernel handing out memory in pages of 4 KiB.
//! Many Linux systems give pages of 2 MiB only to those who ask.

/// Like [`Vec::with_capacity`], for a buffer that is about to be filled from its start.
pub(crate) fn vec_with_capacity<T>(capacity: usize) -> Vec<T> {
    let mut buffer = Vec::with_capacity(capacity);
    ask_for_huge_pages(buffer.spare_capacity_mut());
    buffer
}

#[cfg(target_os = "linux")]
fn ask_for_huge_pages<T>(room: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let (address, size) = (room.as_ptr().addr(), size_of_val(room));
    let (start, end) = (address.next_multiple_of(HUGE_PAGE), (address + size) / HUGE_PAGE * HUGE_PAGE);
    if start < end {
        // SAFETY: The range is aligned and lies in memory that we own, and this advice changes neither its
        // contents nor its protection. A refusal costs only speed.
        unsafe { libc::madvise(room.as_mut_ptr().with_addr(start).cast(), end - start, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages<T>(_room: &mut [T]) {}
