package cmakecache

import (
	"spinal/models/internal/build"
	"spinal/models/internal/text"
)

// ReadConfiguration turns the features of a model on and off as if(NAME) sees the BOOL entries of their names, advanced
// or not. An option that the model lacks is ignored. It may fail.
func ReadConfiguration(f *text.File, c *build.Configuration) {
	for _, e := range entries(f) {
		switch {
		case e.kind == boolType && c.Has(e.name):
			if !isTrue(e.value) && !isFalse(e.value) {
				f.Warnf(e.at, "%s is neither ON nor OFF; as in CMake, it turns %s on",
					text.Excerpt(e.value), text.Excerpt(e.name))
			}
			c.Set(e.name, !isFalse(e.value), e.at)
		case e.isOption():
			c.Ignore(e.name, e.at)
		}
	}
}
