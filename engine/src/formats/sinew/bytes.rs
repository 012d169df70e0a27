//! Little-endian numbers, text and lists.

use crate::formats::error::Fault;

/// Stands for no index.
const NONE: u32 = u32::MAX;

/// A file being made. Every count fits 32 bits, in any file that is within the limit on size.
pub(super) struct Sink(pub Vec<u8>);

impl Sink {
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
pub(super) struct Source<'a>(pub &'a [u8]);

impl<'a> Source<'a> {
    #[inline]
    pub fn take(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        self.0.split_off(..count).ok_or_else(|| Fault::new("it holds less than it promises"))
    }

    #[inline]
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let mut array = [0; N];
        array.copy_from_slice(self.take(N)?);
        Ok(array)
    }

    pub fn u8(&mut self) -> Result<u8, Fault> {
        self.array().map(u8::from_le_bytes)
    }

    #[inline]
    pub fn u32(&mut self) -> Result<u32, Fault> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn u64(&mut self) -> Result<u64, Fault> {
        self.array().map(u64::from_le_bytes)
    }

    #[inline]
    pub fn floats<const N: usize>(&mut self) -> Result<[f32; N], Fault> {
        let (words, _) = self.take(4 * N)?.as_chunks();
        Ok(std::array::from_fn(|index| f32::from_le_bytes(words[index])))
    }

    pub fn index(&mut self) -> Result<Option<usize>, Fault> {
        self.u32().map(|index| (index != NONE).then_some(index as usize))
    }

    pub fn code<T: Copy>(&mut self, codes: &[T], what: &str) -> Result<T, Fault> {
        let code = self.u8()?;
        codes.get(usize::from(code)).copied().ok_or_else(|| Fault::new(format!("{code} is no {what}")))
    }

    pub fn flag(&mut self) -> Result<bool, Fault> {
        self.code(&[false, true], "flag")
    }

    pub fn bytes(&mut self) -> Result<&'a [u8], Fault> {
        let length = self.u32()?;
        self.take(length as usize)
    }

    pub fn text(&mut self) -> Result<&'a str, Fault> {
        str::from_utf8(self.bytes()?).map_err(|_| Fault::new("a text is not UTF-8"))
    }

    /// The list grows only as its items are read, so a false count allocates nothing.
    pub fn list<T>(&mut self, mut take: impl FnMut(&mut Self) -> Result<T, Fault>) -> Result<Vec<T>, Fault> {
        (0..self.u32()?).map(|_| take(self)).collect()
    }
}
