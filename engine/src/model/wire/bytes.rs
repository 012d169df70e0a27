//! Little-endian numbers, text and lists.

use crate::model::error::Error;
use crate::model::limits;

/// The value that means no index.
const NONE: u32 = u32::MAX;

/// A file being made. Every count fits 32 bits, in any file that is within the limit on size.
pub(crate) struct Writer(pub Vec<u8>);

impl Writer {
    pub fn u8(&mut self, value: u8) {
        self.0.push(value);
    }

    #[inline]
    pub fn u32(&mut self, value: u32) {
        self.0.extend(value.to_le_bytes());
    }

    pub fn u64(&mut self, value: u64) {
        self.0.extend(value.to_le_bytes());
    }

    #[inline]
    pub fn floats(&mut self, values: &[f32]) {
        values.iter().for_each(|value| self.u32(value.to_bits()));
    }

    pub fn index(&mut self, index: Option<usize>) {
        self.u32(index.map_or(NONE, |index| index as u32));
    }

    /// A value as its place in `codes`, which is part of the format and so may only grow.
    pub fn code<T: PartialEq>(&mut self, codes: &[T], value: T) {
        self.u8(codes.iter().take_while(|&code| *code != value).count() as u8);
    }

    pub fn flag(&mut self, value: bool) {
        self.u8(value.into());
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.u32(bytes.len() as u32);
        self.0.extend(bytes);
    }

    pub fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
    }

    pub fn list<I: IntoIterator<IntoIter: ExactSizeIterator>>(
        &mut self,
        items: I,
        mut put: impl FnMut(&mut Self, I::Item),
    ) {
        let items = items.into_iter();
        self.u32(items.len() as u32);
        items.for_each(|item| put(self, item));
    }
}

/// What is left to read.
pub(crate) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    #[inline]
    pub fn take(&mut self, count: usize) -> Result<&'a [u8], Error> {
        self.0.split_off(..count).ok_or_else(|| Error::unreadable("it ends too soon"))
    }

    #[inline]
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Error> {
        let mut array = [0; N];
        array.copy_from_slice(self.take(N)?);
        Ok(array)
    }

    pub fn u8(&mut self) -> Result<u8, Error> {
        self.array().map(u8::from_le_bytes)
    }

    #[inline]
    pub fn u32(&mut self) -> Result<u32, Error> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn u64(&mut self) -> Result<u64, Error> {
        self.array().map(u64::from_le_bytes)
    }

    /// Every stored number is finite.
    #[inline]
    pub fn floats<const N: usize>(&mut self) -> Result<[f32; N], Error> {
        let (words, _) = self.take(4 * N)?.as_chunks();
        let floats = std::array::from_fn(|index| f32::from_le_bytes(words[index]));
        if floats.iter().all(|float| float.is_finite()) {
            Ok(floats)
        } else {
            Err(Error::unreadable("a number is not finite"))
        }
    }

    pub fn index(&mut self) -> Result<Option<usize>, Error> {
        self.u32().map(|index| (index != NONE).then_some(index as usize))
    }

    pub fn code<T: Copy>(&mut self, codes: &[T], what: &str) -> Result<T, Error> {
        let code = self.u8()?;
        codes.get(usize::from(code)).copied().ok_or_else(|| Error::unreadable(format!("{code} is no {what}")))
    }

    pub fn flag(&mut self) -> Result<bool, Error> {
        self.code(&[false, true], "flag")
    }

    pub fn bytes(&mut self) -> Result<&'a [u8], Error> {
        let length = self.u32()?;
        self.take(length as usize)
    }

    pub fn text(&mut self) -> Result<&'a str, Error> {
        str::from_utf8(self.bytes()?).map_err(|_| Error::unreadable("a text is not UTF-8"))
    }

    /// The length of a list that has a limit.
    pub fn count(&mut self, what: &'static str, limit: usize) -> Result<usize, Error> {
        let count = self.u32()? as usize;
        limits::check(what, count, limit).map(|()| count)
    }

    /// The list grows only as its items are read, so a false count allocates nothing.
    pub fn list<T>(&mut self, mut take: impl FnMut(&mut Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        (0..self.u32()?).map(|_| take(self)).collect()
    }
}
