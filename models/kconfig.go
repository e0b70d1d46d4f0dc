package models

// A Kconfig is the tree of options behind a [FeatureModel]. Only package format makes one.
//
// The products of such a model are the configurations that the configurator leaves unchanged. A bool X is the feature
// X. A tristate has the feature X, which is on for y and m, and "X=m". The other features are abstract. They stand for
// the ranges of numbers and strings that conditions tell apart, such as "NR_CPUS>=512", and for the probes.
type Kconfig interface {
	// Probes returns each "$(shell,…)" that was not run, as it is written. Its result can be anything.
	Probes() []string
}
