/// What a worker can search, or a client can read, besides segments, as a set of bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Abilities(u32);

impl Abilities {
    pub const NONE: Self = Self(0);
    pub const GROUND: Self = Self(1);
    pub const SIGHT: Self = Self(2);
    /// To cover less than all of the lines.
    pub const SHARE: Self = Self(4);
    /// A budget, priorities, redundancy, and sites that are required or excluded.
    pub const WISHES: Self = Self(8);
    /// Those of this release.
    pub const ALL: Self = Self(15);

    #[must_use]
    pub fn and_if(self, is_wanted: bool, more: Self) -> Self {
        if is_wanted { Self(self.0 | more.0) } else { self }
    }

    /// Bits from later releases are dropped.
    pub fn from_bits(bits: u32) -> Self {
        Self(bits & Self::ALL.0)
    }

    pub fn bits(self) -> u32 {
        self.0
    }

    pub fn meet(self, needs: Self) -> bool {
        self.0 & needs.0 == needs.0
    }
}
