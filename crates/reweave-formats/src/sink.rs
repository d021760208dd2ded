//! An output buffer for hot loops.

/// Bytes written so far, followed by scratch space.
///
/// A writer stores a whole word in [`Self::room`] and then keeps as much of it as it needs, which is much
/// faster than a copy of varying length. What it keeps must add up to UTF-8.
#[derive(Debug, Default)]
pub(crate) struct Sink {
    buffer: Vec<u8>,
    len: usize,
}

impl Sink {
    /// Scratch space is zeroed in steps small enough to stay in the cache until they are written.
    const STEP: usize = 8 << 10;

    pub(crate) fn with_capacity(capacity: usize) -> Self {
        Self { buffer: Vec::with_capacity(capacity), len: 0 }
    }

    /// The next `N` bytes. They count as written only after [`Self::advance`].
    #[inline(always)]
    pub(crate) fn room<const N: usize>(&mut self) -> &mut [u8; N] {
        if self.len + N > self.buffer.len() {
            self.grow(N);
        }
        self.buffer[self.len..].first_chunk_mut().expect("the buffer has just been grown")
    }

    #[cold]
    fn grow(&mut self, needed: usize) {
        self.reserve(needed);
        self.buffer.resize((self.len + needed + self.len.min(Self::STEP)).min(self.buffer.capacity()), 0);
    }

    /// A large buffer was sized by a good estimate, so it grows by an eighth where a `Vec` would double.
    fn reserve(&mut self, needed: usize) {
        let capacity = self.buffer.capacity();
        if self.len + needed > capacity {
            let spare = capacity.min(8 * Self::STEP).max(capacity / 8);
            self.buffer.reserve_exact(self.len + needed + spare - self.buffer.len());
        }
    }

    #[inline(always)]
    pub(crate) fn advance(&mut self, count: usize) {
        self.len += count;
    }

    #[inline(always)]
    pub(crate) fn byte(&mut self, byte: u8) {
        self.room::<1>()[0] = byte;
        self.advance(1);
    }

    /// Writes the first `count` bytes of `word`, lowest first.
    #[inline(always)]
    pub(crate) fn word(&mut self, (word, count): (u64, usize)) {
        *self.room() = word.to_le_bytes();
        self.advance(count);
    }

    pub(crate) fn repeat(&mut self, byte: u8, count: usize) {
        let end = self.len + count;
        self.reserve(count);
        self.buffer.resize(end.max(self.buffer.len()), 0);
        self.buffer[self.len..end].fill(byte);
        self.len = end;
    }

    pub(crate) fn text(&mut self, text: &str) {
        match self.buffer.get_mut(self.len..self.len + text.len()) {
            Some(room) => room.copy_from_slice(text.as_bytes()),
            None => {
                self.buffer.truncate(self.len);
                self.reserve(text.len());
                self.buffer.extend_from_slice(text.as_bytes());
            }
        }
        self.len += text.len();
    }

    pub(crate) fn clear(&mut self) {
        self.len = 0;
    }

    pub(crate) fn as_str(&self) -> &str {
        let bytes = &self.buffer[..self.len];
        debug_assert!(std::str::from_utf8(bytes).is_ok());
        // SAFETY: As in `into_string`. Checking takes a thirtieth of the time that reading a map does.
        unsafe { std::str::from_utf8_unchecked(bytes) }
    }

    pub(crate) fn into_string(mut self) -> String {
        self.buffer.truncate(self.len);
        debug_assert!(std::str::from_utf8(&self.buffer).is_ok());
        // SAFETY: Writers keep only ASCII and the bytes of a `str` in their order, which they interrupt only
        // at ASCII bytes. Checking that again takes a tenth of the time that writing a map does.
        unsafe { String::from_utf8_unchecked(self.buffer) }
    }
}

/// Puts a word at the start of some [room](Sink::room).
#[inline(always)]
pub(crate) fn store<const N: usize>(room: &mut [u8], word: [u8; N]) {
    *room.first_chunk_mut().expect("the room was sized for the longest case") = word;
}
