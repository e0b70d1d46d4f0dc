package harness_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/programs/harness"
)

func TestAnArgumentStaysTextInARequest(t *testing.T) {
	d := dialogue(readText(t, `[inputs]
		get = { path = "/a b/{1}/ü?q={1}&x=%20", headers = { x-key = "<{1}>" } }
		json = { method = "PUT", body = '{"a\"": "{1}", "n": {2}}' }
		form = { body = "a={1}&b=2", headers = { Content-Type = "application/x-www-form-urlencoded" } }
		text = { body = 'say "{1}"' }`))
	request := func(input string) *harness.Request {
		sent, _ := fill(t, d, input)
		return sent.Request
	}
	get := request("get(x/y?z&\r\n)")
	require.Equal(t, "GET", get.Method)
	require.Equal(t, "/a%20b/x%2Fy%3Fz&%0D%0A/%C3%BC?q=x%2Fy%3Fz%26%0D%0A&x=%20", get.RequestURI())
	require.Equal(t, map[string]string{"X-Key": "<x/y?z&  >"}, get.Headers)
	require.Contains(t, request("get(..)").Path, "/%2E%2E/")

	json := request(`json("\<,7)`)
	require.Equal(t, `{"a\"": "\"\\<", "n": 7}`, json.Body) //nolint:testifylint // the spelling matters
	require.Equal(t, map[string]string{"Content-Type": "application/json"}, json.Headers)
	require.Equal(t, "a=1%26b%3D3&b=2", request("form(1&b=3)").Body)
	require.Equal(t, `say "\"`, request(`text(\)`).Body)
}

func TestMistakesInRequests(t *testing.T) {
	requireMistakes(t, map[string]string{
		"inputs.a = { pth = '/' }":                     "2: unknown key inputs.a.pth; did you mean path?",
		"[inputs.a]\npath = '/'\nheader = {}":          "4: unknown key inputs.a.header; did you mean headers?",
		"inputs.a = { method = 'post' }":               `2: inputs.a: expected a method such as "POST", and not "post"; did`,
		"inputs.a = { path = 'http://a/b' }":           "2: inputs.a: expected a path that starts with /",
		"inputs.a = { path = '/100%' }":                `2: inputs.a: the path "/100%" is no URL; write %25`,
		"inputs.a = { path = '/{id}' }":                "2: unknown placeholder {id}",
		"inputs.a = { body = { a = 1 } }":              "2: inputs.a.body: expected a string",
		"inputs.a = { headers = ['A: b'] }":            "2: inputs.a.headers: expected a table such as",
		"inputs.a = { headers.'a b' = '' }":            `2: inputs.a: "a b" is no name of a header`,
		"inputs.a = { headers = { a = '', A = '' } }":  "2: inputs.a: the header A is given twice",
		"inputs.a = { headers.content-length = '1' }":  "2: inputs.a: the header Content-Length follows from the body",
		"inputs.a = { path = '/', sleep = '1s' }":      "2: inputs.a: an input that sleeps does nothing else",
		"show_headers = ['Location:']":                 `2: show_headers: expected names such as "Location"`,
		"inputs.set = { headers = { Key = 'a {2}' } }": `2: the input ?set(1) has no argument {2}`,
	})
	const http = "protocol = 'http'\nconnect = 'localhost:1'\n"
	requireMisuses(t, map[string]string{
		"inputs.store = {}":           `2: the input store is a request, which needs protocol = "http"`,
		"protocol = 'http'":           "2: protocol: http needs the address of the server",
		"show_headers = ['Location']": "2: show_headers: only",
		http + "stderr = true":        "4: stderr: it is no part of a response",
		http + "terminal = true":      "4: terminal: ",
	})
}
