package harness

import (
	"slices"
	"strings"

	"spinal/internal/suggest"
)

// input reads an entry of [inputs], whose type says what it does.
func (r *reader) input(e entry) {
	fields, isTable := e.asTable()
	sleep := slices.IndexFunc(fields, func(field entry) bool { return field.name() == "sleep" })
	switch {
	case e.isList():
		r.file.addCommand(e.origin(), e.name(), e.list())
	case !isTable:
		r.file.addText(e.origin(), e.name(), e.text())
	case sleep < 0:
		r.file.addRequest(e.origin(), e.name(), r.request(fields))
	case len(fields) > 1:
		e.fail("%s: an input that sleeps does nothing else; make two inputs of it", e.key)
	default:
		r.file.addSleep(e.origin(), e.name(), fields[sleep].duration())
	}
}

func (r *reader) request(fields []entry) (request Request) {
	for _, field := range fields {
		switch field.name() {
		case "method":
			request.Method = r.method(field)
		case "path":
			request.Path = field.text()
		case "body":
			request.Body = field.text()
		case "headers":
			request.Headers = headers(field)
		default:
			field.failAsUnknown([]string{"method", "path", "headers", "body", "sleep"})
		}
	}
	return request
}

// method only warns of one that looks misspelt, since a test may want to see it refused.
func (r *reader) method(e entry) string {
	method := e.text()
	nearest := suggest.Nearest(method, usualMethods)
	if nearest != "" && nearest != strings.ToUpper(method) && suggest.IsTypo(method, nearest) {
		r.warnf(e.position(), "%s: %s is no usual method; did you mean %s?", e.key, method, nearest)
	}
	return method
}

func headers(e entry) map[string]string {
	fields, isTable := e.asTable()
	if !isTable {
		e.fail(`%s: expected a table such as { Accept = "text/plain" }`, e.key)
	}
	values := map[string]string{}
	for _, field := range fields {
		values[field.name()] = field.text()
	}
	return values
}
