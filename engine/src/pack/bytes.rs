//! Little-endian values, written and read. Reading never trusts a count.

use crate::Error;

pub(super) fn damaged(cause: &str) -> Error {
    Error::BadPack { cause: cause.to_owned() }
}

#[derive(Default)]
pub(super) struct Writer(pub Vec<u8>);

impl Writer {
    pub fn put<const N: usize>(&mut self, bytes: [u8; N]) {
        self.0.extend(bytes);
    }

    pub fn count(&mut self, count: usize) {
        self.put((count as u32).to_le_bytes());
    }

    pub fn floats(&mut self, floats: [f32; 3]) {
        floats.into_iter().for_each(|float| self.put(float.to_le_bytes()));
    }

    pub fn text(&mut self, text: &str) {
        self.count(text.len());
        self.0.extend(text.bytes());
    }

    /// A value's place in a table that never changes.
    pub fn choice<T: PartialEq>(&mut self, table: &[T], value: T) {
        self.0.push(table.iter().take_while(|entry| **entry != value).count() as u8);
    }
}

pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    pub fn slice(&mut self, length: usize) -> Result<&'a [u8], Error> {
        self.0.split_off(..length).ok_or_else(|| damaged("it ends too soon"))
    }

    pub fn take<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let mut bytes = [0; N];
        bytes.copy_from_slice(self.slice(N)?);
        Ok(bytes)
    }

    pub fn count(&mut self) -> Result<u32, Error> {
        self.take().map(u32::from_le_bytes)
    }

    pub fn float(&mut self) -> Result<f32, Error> {
        Some(f32::from_le_bytes(self.take()?))
            .filter(|v| v.is_finite())
            .ok_or_else(|| damaged("a number is not finite"))
    }

    pub fn floats(&mut self) -> Result<[f32; 3], Error> {
        Ok([self.float()?, self.float()?, self.float()?])
    }

    pub fn text(&mut self) -> Result<String, Error> {
        let length = self.count()?;
        String::from_utf8(self.slice(length as usize)?.to_vec()).map_err(|_| damaged("a name is not UTF-8"))
    }

    pub fn choice<T: Copy>(&mut self, table: &[T]) -> Result<T, Error> {
        let [place] = self.take()?;
        table.get(usize::from(place)).copied().ok_or_else(|| damaged("a code is not one that is known"))
    }

    /// Memory grows with the items that are really there, not with `count`.
    pub fn list<T>(
        &mut self,
        count: u32,
        mut item: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        (0..count).map(|_| item(self)).collect()
    }
}
