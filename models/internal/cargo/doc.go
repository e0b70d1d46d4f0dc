// Package cargo reads the features of a crate from its Cargo.toml.
//
// The features are those of [features], and an implicit one for each optional dependency that no "dep:" names. Each
// implies the features that it turns on. An item in its list is one of these:
//
//	f      turns on the feature f
//	dep:d  turns on the optional dependency d, but no feature
//	d/f    turns on f in the dependency d; if d is optional, also d and any feature called d
//	d?/f   turns on f in the optional dependency d, if something else turns on d
//
// The dependencies of all targets count. What Cargo refuses in all of this is an error, and the rest of the manifest
// only has to be TOML. No other file is needed, since a workspace cannot give a member features or make its
// dependencies optional.
package cargo
