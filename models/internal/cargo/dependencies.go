package cargo

import "strings"

// dependencies are those of a package, by the names that its manifest gives them. A renamed one goes by its new name.
type dependencies struct {
	declared map[string]bool
	// optional has the first entry that makes a dependency optional. Another table may require it.
	optional map[string]entry
}

func (d dependencies) isOptional(name string) bool {
	_, is := d.optional[name]
	return is
}

// dependenciesOf may fail.
func dependenciesOf(manifest table) dependencies {
	d := dependencies{declared: map[string]bool{}, optional: map[string]entry{}}
	for _, e := range manifest.table("workspace").table("dependencies") {
		if saysOptional(e) {
			e.fail("%s: a workspace cannot make a dependency optional; say that where a package inherits it", e.key)
		}
	}
	scopes := []table{manifest}
	for _, target := range manifest.table("target") {
		scopes = append(scopes, target.table())
	}
	for _, scope := range scopes {
		for _, e := range scope.table("dependencies") {
			d.add(e)
		}
		for _, e := range eitherSpelling(scope, "build-dependencies") {
			d.add(e)
		}
		for _, e := range eitherSpelling(scope, "dev-dependencies") {
			if saysOptional(e) {
				e.fail("%s: a dev-dependency cannot be optional", e.key)
			}
			d.add(e)
		}
	}
	return d
}

// eitherSpelling returns the table with a name, or without one, that which older editions spell with an underscore.
func eitherSpelling(scope table, name string) table {
	if e, exists := scope.find(name); exists {
		return e.table()
	}
	return scope.table(strings.ReplaceAll(name, "-", "_"))
}

func (d dependencies) add(e entry) {
	d.declared[e.name()] = true
	first, isKnown := d.optional[e.name()]
	if saysOptional(e) && (!isKnown || e.place < first.place) {
		d.optional[e.name()] = e
	}
}

// saysOptional reads the entry of a dependency. It may fail.
func saysOptional(dependency entry) bool {
	details, isTable := dependency.asTable()
	if _, isVersion := dependency.asString(); !isVersion && !isTable {
		dependency.fail(`%s: expected a version in quotes, or a table such as { version = "1" }`, dependency.key)
	}
	optional, exists := details.find("optional")
	return exists && optional.flag()
}
