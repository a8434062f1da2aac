//! Handles on heap objects, which stay right while the collector moves them.

use std::cell::RefCell;
use std::rc::Rc;

use super::object::Ref;

#[derive(Default)]
pub struct Handles {
    /// A free place holds 0, which is outside every space that is collected.
    pub objects: Vec<Ref>,
    free: Vec<u32>,
    /// The places written since the last collection, each once. A minor one visits only these.
    recent: Vec<u32>,
    is_recent: Vec<bool>,
}

impl Handles {
    fn insert(&mut self, object: Ref) -> u32 {
        let place = self.free.pop().unwrap_or_else(|| {
            self.objects.push(0);
            self.is_recent.push(false);
            self.objects.len() as u32 - 1
        });
        self.objects[place as usize] = object;
        if !std::mem::replace(&mut self.is_recent[place as usize], true) {
            self.recent.push(place);
        }
        place
    }

    pub fn update_recent(&mut self, mut update: impl FnMut(Ref) -> Ref) {
        for place in self.recent.drain(..) {
            self.is_recent[place as usize] = false;
            self.objects[place as usize] = update(self.objects[place as usize]);
        }
    }
}

/// A value on the machine's heap. It keeps alive all that it reaches.
pub struct Value {
    handles: Rc<RefCell<Handles>>,
    place: u32,
}

impl Value {
    pub(super) fn new(handles: &Rc<RefCell<Handles>>, object: Ref) -> Self {
        Self { handles: Rc::clone(handles), place: handles.borrow_mut().insert(object) }
    }

    pub(super) fn object(&self) -> Ref {
        self.handles.borrow().objects[self.place as usize]
    }
}

impl Clone for Value {
    fn clone(&self) -> Self {
        Self::new(&self.handles, self.object())
    }
}

impl Drop for Value {
    fn drop(&mut self) {
        let mut handles = self.handles.borrow_mut();
        handles.objects[self.place as usize] = 0;
        handles.free.push(self.place);
    }
}
