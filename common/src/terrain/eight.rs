//! Eight numbers at once: with AVX2 where the processor has it, and otherwise as the compiler sees fit.

use std::ops::{Add, Div, Mul, Sub};

/// Everything is inlined, to be compiled for the instructions of its caller.
pub(super) trait Instructions: Copy {
    fn add(self, a: [f32; 8], b: [f32; 8]) -> [f32; 8];
    fn sub(self, a: [f32; 8], b: [f32; 8]) -> [f32; 8];
    fn mul(self, a: [f32; 8], b: [f32; 8]) -> [f32; 8];
    fn div(self, a: [f32; 8], b: [f32; 8]) -> [f32; 8];
    /// Like `max`, it gives `b` if either is NaN.
    fn min(self, a: [f32; 8], b: [f32; 8]) -> [f32; 8];
    fn max(self, a: [f32; 8], b: [f32; 8]) -> [f32; 8];
    fn mul_add(self, a: [f32; 8], b: [f32; 8], c: [f32; 8]) -> [f32; 8];
    fn abs(self, a: [f32; 8]) -> [f32; 8];
    fn sqrt(self, a: [f32; 8]) -> [f32; 8];
    /// For numbers that an `i32` holds.
    fn floor(self, a: [f32; 8]) -> [f32; 8];
    /// A bit for each lane in which `a` is the greater.
    fn above(self, a: [f32; 8], b: [f32; 8]) -> u32;
    /// `a` where the test is positive, and else `b`.
    fn choose(self, test: [f32; 8], a: [f32; 8], b: [f32; 8]) -> [f32; 8];
    /// Whole numbers, with only the bits of a mask.
    fn masked(self, a: [f32; 8], mask: u32) -> [u32; 8];
    /// The lowest of the lanes with a bit that has their greatest value. Any lane if that is NaN.
    fn greatest_among(self, a: [f32; 8], lanes: u32) -> usize;
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

macro_rules! lane_by_lane {
    ($($name:ident($($input:ident),*) => $value:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($input: [f32; 8]),*) -> [f32; 8] {
            let mut lanes = [0.0; 8];
            for lane in 0..8 {
                $(let $input = $input[lane];)*
                lanes[lane] = $value;
            }
            lanes
        }
    )*};
}

impl Instructions for Portable {
    lane_by_lane! {
        add(a, b) => a + b;
        sub(a, b) => a - b;
        mul(a, b) => a * b;
        div(a, b) => a / b;
        min(a, b) => if a < b { a } else { b };
        max(a, b) => if a > b { a } else { b };
        mul_add(a, b, c) => a * b + c;
        abs(a) => a.abs();
        sqrt(a) => a.sqrt();
        floor(a) => a as i32 as f32 - f32::from(a as i32 as f32 > a);
        choose(test, a, b) => if test > 0.0 { a } else { b };
    }

    #[inline(always)]
    fn above(self, a: [f32; 8], b: [f32; 8]) -> u32 {
        (0..8).fold(0, |bits, lane| bits | u32::from(a[lane] > b[lane]) << lane)
    }

    #[inline(always)]
    fn masked(self, a: [f32; 8], mask: u32) -> [u32; 8] {
        a.map(|value| value as u32 & mask)
    }

    #[inline(always)]
    fn greatest_among(self, a: [f32; 8], lanes: u32) -> usize {
        let among = (0..8).filter(|lane| lanes >> lane & 1 == 1);
        among.reduce(|best, lane| if a[lane] > a[best] { lane } else { best }).unwrap_or(0)
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use pulp::cast;

    macro_rules! by_instruction {
        ($($name:ident($($input:ident),*) => $instruction:ident;)*) => {$(
            #[inline(always)]
            fn $name(self, $($input: [f32; 8]),*) -> [f32; 8] {
                cast(self.$instruction($(cast($input)),*))
            }
        )*};
    }

    impl super::Instructions for pulp::x86::V3 {
        by_instruction! {
            add(a, b) => add_f32x8;
            sub(a, b) => sub_f32x8;
            mul(a, b) => mul_f32x8;
            div(a, b) => div_f32x8;
            min(a, b) => min_f32x8;
            max(a, b) => max_f32x8;
            mul_add(a, b, c) => mul_add_f32x8;
            abs(a) => abs_f32x8;
            sqrt(a) => sqrt_f32x8;
            floor(a) => floor_f32x8;
        }

        #[inline(always)]
        fn above(self, a: [f32; 8], b: [f32; 8]) -> u32 {
            self.avx._mm256_movemask_ps(cast(self.cmp_gt_f32x8(cast(a), cast(b)))) as u32
        }

        #[inline(always)]
        fn choose(self, test: [f32; 8], a: [f32; 8], b: [f32; 8]) -> [f32; 8] {
            cast(self.select_f32x8(self.cmp_gt_f32x8(cast(test), cast([0.0_f32; 8])), cast(a), cast(b)))
        }

        #[inline(always)]
        fn masked(self, a: [f32; 8], mask: u32) -> [u32; 8] {
            cast(self.avx2._mm256_and_si256(self.avx._mm256_cvttps_epi32(cast(a)), cast([mask; 8])))
        }

        #[inline(always)]
        fn greatest_among(self, a: [f32; 8], lanes: u32) -> usize {
            let bits = self.and_u32x8(cast([lanes; 8]), cast([1_u32, 2, 4, 8, 16, 32, 64, 128]));
            let others = self.cmp_eq_u32x8(bits, cast([0_u32; 8]));
            let among = cast(self.select_f32x8(others, cast([f32::MIN; 8]), cast(a)));
            let avx = self.avx;
            let most = avx._mm256_max_ps(among, avx._mm256_permute2f128_ps::<1>(among, among));
            let most = avx._mm256_max_ps(most, avx._mm256_permute_ps::<0b0100_1110>(most));
            let most = avx._mm256_max_ps(most, avx._mm256_permute_ps::<0b1011_0001>(most));
            self.above(cast(most), cast(among)).trailing_ones() as usize % 8
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Eight<I>(pub I, pub [f32; 8]);

impl<I: Instructions> Eight<I> {
    /// Like the next two, it takes only the instructions from `self`.
    #[inline(always)]
    pub fn all(self, value: f32) -> Self {
        Self(self.0, [value; 8])
    }

    /// 0 to 7.
    #[inline(always)]
    pub fn counting(self) -> Self {
        Self(self.0, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])
    }

    /// There must be eight values from the `first`.
    #[inline(always)]
    pub fn load(self, values: &[f32], first: usize) -> Self {
        Self(self.0, *values[first..].first_chunk().expect("columns are padded"))
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Self {
        Self(self.0, [self.1[lane % 8]; 8])
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0, self.0.min(self.1, other.1))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(self.0, self.0.max(self.1, other.1))
    }

    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(self.0, self.0.mul_add(self.1, factor.1, term.1))
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self(self.0, self.0.abs(self.1))
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0, self.0.sqrt(self.1))
    }

    #[inline(always)]
    pub fn floor(self) -> Self {
        Self(self.0, self.0.floor(self.1))
    }

    #[inline(always)]
    pub fn choose(self, if_positive: Self, otherwise: Self) -> Self {
        Self(self.0, self.0.choose(self.1, if_positive.1, otherwise.1))
    }

    /// The two in the other order where it is positive.
    #[inline(always)]
    pub fn swap(self, [first, second]: [Self; 2]) -> [Self; 2] {
        [self.choose(second, first), self.choose(first, second)]
    }

    /// A bit for each lane that is.
    #[inline(always)]
    pub fn above(self, value: f32) -> u32 {
        self.beyond(self.all(value))
    }

    /// A bit for each lane that is above the other's.
    #[inline(always)]
    pub fn beyond(self, other: Self) -> u32 {
        self.0.above(self.1, other.1)
    }

    #[inline(always)]
    pub fn greatest_among(self, lanes: u32) -> usize {
        self.0.greatest_among(self.1, lanes)
    }

    /// The values with these indices. Their number must be a power of two, so that a stray index can wrap round.
    #[inline(always)]
    pub fn pick(self, values: &[f32]) -> Self {
        let (mut lanes, last) = ([0.0; 8], values.len() - 1);
        let (values, indices) = (&values[..=last], self.0.masked(self.1, last as u32));
        for lane in 0..8 {
            lanes[lane] = values[indices[lane] as usize & last];
        }
        Self(self.0, lanes)
    }
}

macro_rules! operators {
    ($($operator:ident: $name:ident),*) => {$(
        impl<I: Instructions> $operator for Eight<I> {
            type Output = Self;

            #[inline(always)]
            fn $name(self, other: Self) -> Self {
                Self(self.0, self.0.$name(self.1, other.1))
            }
        }

        impl<I: Instructions> $operator<f32> for Eight<I> {
            type Output = Self;

            #[inline(always)]
            fn $name(self, other: f32) -> Self {
                self.$name(self.all(other))
            }
        }
    )*};
}

operators!(Add: add, Sub: sub, Mul: mul, Div: div);
