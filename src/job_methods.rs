//! The methods that make a [`Job`](crate::Job), which surfaces and textures have alike.

/// For a type that has `level_of`, in a file that imports what the signatures name.
macro_rules! job_methods {
    () => {
        /// Checks a [`Self::swizzle`] and returns it as a [`Job`], which threads can share.
        ///
        /// # Errors
        ///
        /// As for [`Self::swizzle`].
        pub fn swizzle_job<'a, S: Pod, D: AnyBitPattern>(
            &self,
            region: Region,
            linear: &'a [S],
            pitch: Pitch,
            tiled: &'a mut [D],
        ) -> Result<Job<'a>, Error> {
            Job::new::<true>(self.level_of(region)?, region, pitch, linear, tiled)
        }

        /// Checks an [`Self::unswizzle`] and returns it as a [`Job`], which threads can share.
        ///
        /// # Errors
        ///
        /// As for [`Self::swizzle`].
        pub fn unswizzle_job<'a, S: Pod, D: AnyBitPattern>(
            &self,
            region: Region,
            tiled: &'a [S],
            linear: &'a mut [D],
            pitch: Pitch,
        ) -> Result<Job<'a>, Error> {
            Job::new::<false>(self.level_of(region)?, region, pitch, tiled, linear)
        }
    };
}
pub(crate) use job_methods;
