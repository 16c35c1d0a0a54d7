//! The methods that make a [`Job`](crate::Job), which surfaces and textures have alike.

/// For a type that has `view` and `view_mut`, in a file that imports what the signatures name.
macro_rules! job_methods {
    () => {
        /// Checks a [`Self::swizzle`] and returns it as a [`Job`], to split among threads.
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
            Job::swizzle(linear, pitch, self.view_mut(region, tiled)?)
        }

        /// Checks an [`Self::unswizzle`] and returns it as a [`Job`], to split among threads.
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
            Job::unswizzle(self.view(region, tiled)?, linear, pitch)
        }
    };
}
pub(crate) use job_methods;
