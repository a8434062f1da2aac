//! Unchecked views of the code, the stack and the heap. The only other unsafe code is in `native/`.
//!
//! Invariant: every index that the interpreter or the collector forms is inside its array.
//! - Code: addresses come from the generator, and every block ends in a jump, call or return.
//! - Stack: slots are below `Code::largest_frame`, and each entry checks for that much room.
//! - Heap: references are only made by allocation and by the collector; each entry and return
//!   checks for `Code::most_allocated` words; and the array goes on past its last object.
//!
//! Debug builds check every access, and so do all the tests. `docs/performance.md` has what the
//! checks would cost in a release build.
#![allow(unsafe_code)]

use std::marker::PhantomData;

/// A position in an array of words, from which words are read and written by offset.
#[derive(Clone, Copy)]
pub struct Words<'a> {
    at: *mut u32,
    #[cfg(debug_assertions)]
    bounds: (*mut u32, *mut u32),
    array: PhantomData<&'a mut [u32]>,
}

impl<'a> Words<'a> {
    #[inline(always)]
    pub fn new(array: &'a mut [u32]) -> Self {
        let range = array.as_mut_ptr_range();
        Self {
            at: range.start,
            #[cfg(debug_assertions)]
            bounds: (range.start, range.end),
            array: PhantomData,
        }
    }

    #[inline(always)]
    fn checked(self, offset: usize) -> *mut u32 {
        let place = self.at.wrapping_add(offset);
        #[cfg(debug_assertions)]
        assert!(self.bounds.0 <= place && place < self.bounds.1, "the machine left its array");
        place
    }

    #[inline(always)]
    pub fn get(self, offset: usize) -> u32 {
        // SAFETY: the place is inside the array (see the invariant), which is borrowed for `'a`.
        unsafe { self.checked(offset).read() }
    }

    #[inline(always)]
    pub fn set(self, offset: usize, word: u32) {
        // SAFETY: as for `get`. No reference into the array exists while it is borrowed here.
        unsafe { self.checked(offset).write(word) }
    }

    #[inline(always)]
    pub fn set_all<const N: usize>(self, words: [u32; N]) {
        for (at, &word) in words.iter().enumerate() {
            self.set(at, word);
        }
    }

    /// A word that is an offset or a count.
    #[inline(always)]
    pub fn index(self, offset: usize) -> usize {
        self.get(offset) as usize
    }

    /// Copies `count` words, and perhaps up to three more, to where none of them is.
    #[inline(always)]
    pub fn copy_roughly(self, target: Words, count: usize) {
        let mut done = 0;
        loop {
            let _ = (self.checked(done + 3), target.checked(done + 3));
            // SAFETY: as for `get` and `set`, for both ends of both runs of four words.
            unsafe { target.checked(done).cast::<[u32; 4]>().write(self.checked(done).cast::<[u32; 4]>().read()) }
            done += 4;
            if done >= count {
                return;
            }
        }
    }

    #[inline(always)]
    pub fn ahead(self, count: usize) -> Self {
        Self { at: self.at.wrapping_add(count), ..self }
    }

    #[inline(always)]
    pub fn back(self, count: usize) -> Self {
        Self { at: self.at.wrapping_sub(count), ..self }
    }

    /// How many words this position is past `start`.
    #[inline(always)]
    pub fn since(self, start: Self) -> usize {
        (self.at.addr() - start.at.addr()) / size_of::<u32>()
    }

    #[inline(always)]
    pub fn is_past(self, limit: Self) -> bool {
        self.at > limit.at
    }
}

#[cfg(all(feature = "native", target_arch = "x86_64"))]
impl Words<'_> {
    #[inline(always)]
    pub fn pointer(self) -> *mut u32 {
        self.at
    }

    /// Another position in the same array.
    #[inline(always)]
    pub fn moved_to(self, pointer: *mut u32) -> Self {
        Self { at: self.at.with_addr(pointer.addr()), ..self }
    }

    #[cfg(debug_assertions)]
    pub fn bounds(self) -> [*mut u32; 2] {
        self.bounds.into()
    }
}
