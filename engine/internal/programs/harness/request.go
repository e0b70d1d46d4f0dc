package harness

import (
	"cmp"
	"encoding/json"
	"maps"
	"net/textproto"
	"net/url"
	"slices"
	"strings"

	"spinal/internal/lazy"
)

// A Request has the fields of runner.Request, which documents them.
type Request struct {
	Method, Path string
	Headers      map[string]string
	Body         string
}

// token is the form of a method, and of the name of a header.
var token = lazy.Regexp("^[-!#$%&'*+.^_`|~0-9A-Za-z]+$")

var usualMethods = []string{"GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}

const contentType = "Content-Type"

// addRequest adds an entry with its defaults filled in, and the names of its headers in their usual letter case.
func (f *File) addRequest(o origin, name string, given Request) {
	r := &Request{
		Method:  cmp.Or(given.Method, "GET"),
		Path:    cmp.Or(given.Path, "/"),
		Headers: map[string]string{},
		Body:    given.Body,
	}
	checkMethod(o, r.Method)
	checkPath(o, r.Path)
	for _, header := range slices.Sorted(maps.Keys(given.Headers)) {
		r.addHeader(o, header, given.Headers[header])
	}
	if _, isGiven := r.Headers[contentType]; !isGiven && isJSON(r.Body) {
		r.Headers[contentType] = "application/json"
	}
	f.addInput(o, name, Input{Kind: SendsRequest, Request: r})
}

func checkMethod(o origin, method string) {
	upper := strings.ToUpper(method)
	if !token().MatchString(method) || upper != method && slices.Contains(usualMethods, upper) {
		o.fail(`%s: expected a method such as "POST", and not %q%s`, o.key, method, didYouMean(method, usualMethods))
	}
}

func checkPath(o origin, path string) {
	if !strings.HasPrefix(path, "/") {
		o.fail(`%s: expected a path that starts with /, such as "/items?page=2"; the address goes into connect`, o.key)
	}
	example := Request{Path: filler(dummy).inPath(path)}
	if _, err := url.ParseRequestURI(example.RequestURI()); err != nil {
		o.fail("%s: the path %q is no URL; write %%25 for a percent sign", o.key, path)
	}
}

// dummy fills in a text that is right in any place.
func dummy(Placeholder, func(string) string) string { return "0" }

func (r *Request) addHeader(o origin, name, value string) {
	canonical := textproto.CanonicalMIMEHeaderKey(name)
	_, isTaken := r.Headers[canonical]
	switch {
	case !token().MatchString(name):
		o.fail("%s: %q is no name of a header", o.key, name)
	case isTaken:
		o.fail("%s: the header %s is given twice", o.key, canonical)
	case canonical == "Content-Length", canonical == "Transfer-Encoding":
		o.fail("%s: the header %s follows from the body; remove it", o.key, canonical)
	case strings.ContainsAny(value, "\r\n"):
		o.fail("%s: the header %s has a line end", o.key, canonical)
	}
	r.Headers[canonical] = value
}

func (f *File) setShowHeaders(o origin, names []string) {
	for _, name := range names {
		if !token().MatchString(name) {
			o.fail(`show_headers: expected names such as "Location", and not %q`, name)
		}
	}
	f.ShowHeaders = slices.Clone(names)
}

// isJSON reports whether a body is an object or an array, whatever its placeholders stand for.
func isJSON(body string) bool {
	body = strings.TrimSpace(filler(dummy).apply(body, unescaped))
	return (strings.HasPrefix(body, "{") || strings.HasPrefix(body, "[")) && json.Valid([]byte(body))
}

func (r *Request) texts() []string {
	return slices.AppendSeq([]string{r.Path, r.Body}, maps.Values(r.Headers))
}

// filled returns the request with a text for each placeholder, which stays text in its place.
func (r *Request) filled(fill filler) *Request {
	filled := &Request{Method: r.Method, Path: fill.inPath(r.Path), Headers: make(map[string]string, len(r.Headers))}
	for name, value := range r.Headers {
		filled.Headers[name] = fill.apply(value, withoutControls)
	}
	switch kind := strings.ToLower(r.Headers[contentType]); {
	case strings.Contains(kind, "x-www-form-urlencoded"):
		filled.Body = fill.apply(r.Body, url.QueryEscape)
	case strings.Contains(kind, "json"), isJSON(r.Body):
		filled.Body = fill.inJSON(r.Body)
	default:
		filled.Body = fill.apply(r.Body, unescaped)
	}
	return filled
}
