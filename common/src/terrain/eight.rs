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
    /// A bit for each lane in which `a` is the greater.
    fn above(self, a: [f32; 8], b: [f32; 8]) -> u32;
}

#[derive(Clone, Copy)]
pub(super) struct Portable;

macro_rules! lane_by_lane {
    ($($name:ident: |$a:ident, $b:ident| $value:expr),*) => {$(
        #[inline(always)]
        fn $name(self, mut first: [f32; 8], second: [f32; 8]) -> [f32; 8] {
            for lane in 0..8 {
                let ($a, $b) = (first[lane], second[lane]);
                first[lane] = $value;
            }
            first
        }
    )*};
}

impl Instructions for Portable {
    lane_by_lane!(
        add: |a, b| a + b, sub: |a, b| a - b, mul: |a, b| a * b, div: |a, b| a / b,
        min: |a, b| if a < b { a } else { b }, max: |a, b| if a > b { a } else { b }
    );

    #[inline(always)]
    fn above(self, a: [f32; 8], b: [f32; 8]) -> u32 {
        (0..8).fold(0, |bits, lane| bits | u32::from(a[lane] > b[lane]) << lane)
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use pulp::cast;

    macro_rules! by_instruction {
        ($($name:ident: $instruction:ident),*) => {$(
            #[inline(always)]
            fn $name(self, a: [f32; 8], b: [f32; 8]) -> [f32; 8] {
                cast(self.avx.$instruction(cast(a), cast(b)))
            }
        )*};
    }

    impl super::Instructions for pulp::x86::V3 {
        by_instruction!(
            add: _mm256_add_ps, sub: _mm256_sub_ps, mul: _mm256_mul_ps, div: _mm256_div_ps,
            min: _mm256_min_ps, max: _mm256_max_ps
        );

        #[inline(always)]
        fn above(self, a: [f32; 8], b: [f32; 8]) -> u32 {
            self.avx._mm256_movemask_ps(cast(self.cmp_gt_f32x8(cast(a), cast(b)))) as u32
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Eight<I>(pub I, pub [f32; 8]);

/// A sum with it has no fraction, and the whole number is in its last bits.
const ROUNDER: f32 = 12_582_912.0;

impl<I: Instructions> Eight<I> {
    /// 0 to 7.
    #[inline(always)]
    pub fn counting(instructions: I) -> Self {
        Self(instructions, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0])
    }

    #[inline(always)]
    pub fn all(self, value: f32) -> Self {
        Self(self.0, [value; 8])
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
    pub fn abs(self) -> Self {
        self.max(self * -1.0)
    }

    /// For numbers below four million.
    #[inline(always)]
    pub fn round(self) -> Self {
        self + ROUNDER - ROUNDER
    }

    /// A bit for each lane that is.
    #[inline(always)]
    pub fn above(self, value: f32) -> u32 {
        self.0.above(self.1, [value; 8])
    }

    /// The values that are these whole numbers of places from `start`. Places wrap round, so that none needs a
    /// check: the number of values must be a power of two.
    #[inline(always)]
    pub fn pick(self, values: &[f32], start: usize) -> Self {
        let (mut lanes, last) = ((self + ROUNDER).1, values.len() - 1);
        let (values, start) = (&values[..=last], start.wrapping_sub(ROUNDER.to_bits() as usize));
        for lane in &mut lanes {
            *lane = values[start.wrapping_add(lane.to_bits() as usize) & last];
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
