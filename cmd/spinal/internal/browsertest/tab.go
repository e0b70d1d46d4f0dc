package browsertest

import (
	"encoding/json"
	"fmt"
	"net/url"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A Tab shows one file.
type Tab struct {
	t       *testing.T
	browser *Browser
	session string
}

// A Window is the size of what a tab shows, in CSS pixels.
type Window struct{ Width, Height int }

func (w Window) String() string { return fmt.Sprintf("%dx%d", w.Width, w.Height) }

// Open loads the file at an absolute path, with a fragment in its address unless that is empty. The test fails if, by
// its end, a script has thrown an exception, the browser has logged a complaint, or the page has asked for anything
// but itself.
func (b *Browser) Open(t *testing.T, window Window, path, fragment string) *Tab {
	t.Helper()
	b.events = nil
	target := call[struct{ TargetID string }](t, b, "", "Target.createTarget", params{"url": "about:blank"})
	id := params{"targetId": target.TargetID}
	attach := params{"targetId": target.TargetID, "flatten": true}
	tab := &Tab{t, b, call[struct{ SessionID string }](t, b, "", "Target.attachToTarget", attach).SessionID}
	for _, domain := range []string{"Page", "Runtime", "Log", "Network"} {
		tab.do(domain+".enable", nil)
	}
	tab.do("Emulation.setFocusEmulationEnabled", params{"enabled": true})
	tab.Resize(window)
	tab.do("Page.navigate", params{"url": (&url.URL{Scheme: "file", Path: path, Fragment: fragment}).String()})
	tab.Await(`location.protocol === "file:" && document.readyState === "complete"`)
	t.Cleanup(func() {
		call[struct{}](t, b, "", "Target.closeTarget", id)
		assert.Empty(t, tab.events("Runtime.exceptionThrown"))
		assert.Empty(t, tab.events("Log.entryAdded"))
		assert.Len(t, tab.events("Network.requestWillBeSent"), 1)
	})
	return tab
}

func (tab *Tab) do(method string, arguments params) {
	tab.t.Helper()
	call[struct{}](tab.t, tab.browser, tab.session, method, arguments)
}

// events returns the details of the tab's events of one kind.
func (tab *Tab) events(method string) (details []string) {
	for _, event := range tab.browser.events {
		if event.Session == tab.session && event.Method == method {
			details = append(details, string(event.Params))
		}
	}
	return details
}

// Value returns the value of a JavaScript expression. A promise is waited for.
func Value[T any](tab *Tab, expression string) T {
	tab.t.Helper()
	type evaluation struct {
		Result           struct{ Value T }
		ExceptionDetails json.RawMessage
	}
	arguments := params{"expression": expression, "returnByValue": true, "awaitPromise": true}
	e := call[evaluation](tab.t, tab.browser, tab.session, "Runtime.evaluate", arguments)
	require.Empty(tab.t, string(e.ExceptionDetails), expression)
	return e.Result.Value
}

// Await waits until a JavaScript condition holds.
func (tab *Tab) Await(condition string) {
	tab.t.Helper()
	const pause = 10 * time.Millisecond
	for deadline := time.Now().Add(patience); !Value[bool](tab, condition); time.Sleep(pause) {
		require.True(tab.t, time.Now().Before(deadline), "waiting for %s", condition)
	}
}

// Texts returns the text of each element that matches a CSS selector and is not hidden.
func (tab *Tab) Texts(selector string) []string {
	tab.t.Helper()
	const script = `[...document.querySelectorAll(%q)].filter((e) => e.checkVisibility()).map((e) => e.textContent)`
	return Value[[]string](tab, fmt.Sprintf(script, selector))
}

// Text is like Texts where there must be exactly one.
func (tab *Tab) Text(selector string) string {
	tab.t.Helper()
	texts := tab.Texts(selector)
	require.Len(tab.t, texts, 1, selector)
	return texts[0]
}

// keyCodes has the keys that the browser acts on itself, which it knows by number.
var keyCodes = map[string]int{"Tab": 9, "Enter": 13, "Escape": 27, " ": 32, "End": 35, "ArrowDown": 40}

// Press presses and releases keys, which are named as in KeyboardEvent.key.
func (tab *Tab) Press(keys ...string) {
	tab.t.Helper()
	for _, key := range keys {
		event := params{"type": "keyDown", "key": key, "windowsVirtualKeyCode": keyCodes[key]}
		switch {
		case key == "Enter":
			event["text"] = "\r"
		case utf8.RuneCountInString(key) == 1:
			event["text"] = key
		}
		tab.do("Input.dispatchKeyEvent", event)
		event["type"] = "keyUp"
		tab.do("Input.dispatchKeyEvent", event)
	}
}

// Type presses the key of each character.
func (tab *Tab) Type(text string) {
	tab.t.Helper()
	for _, character := range text {
		tab.Press(string(character))
	}
}

// Click clicks with the mouse in the middle of the first element that matches a CSS selector.
func (tab *Tab) Click(selector string) {
	tab.t.Helper()
	const script = `{
		const target = document.querySelector(%q);
		target.scrollIntoView({ block: "nearest" });
		target.getBoundingClientRect().toJSON();
	}`
	box := Value[struct{ X, Y, Width, Height float64 }](tab, fmt.Sprintf(script, selector))
	event := params{"x": box.X + box.Width/2, "y": box.Y + box.Height/2, "button": "left", "clickCount": 1}
	for _, kind := range []string{"mousePressed", "mouseReleased"} {
		event["type"] = kind
		tab.do("Input.dispatchMouseEvent", event)
	}
}

// Resize gives the window another size, and waits until the page has been drawn in it.
func (tab *Tab) Resize(window Window) {
	tab.t.Helper()
	metrics := params{"width": window.Width, "height": window.Height, "deviceScaleFactor": 1, "mobile": false}
	tab.do("Emulation.setDeviceMetricsOverride", metrics)
	tab.Settle()
}

// Settle waits until the page has acted on any scrolling or resizing, and has been drawn again.
func (tab *Tab) Settle() {
	tab.t.Helper()
	Value[float64](tab, `new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))`)
}

// Prefer sets the colour scheme of the system, which is "light" or "dark".
func (tab *Tab) Prefer(scheme string) {
	tab.t.Helper()
	preference := params{"name": "prefers-color-scheme", "value": scheme}
	tab.do("Emulation.setEmulatedMedia", params{"features": []params{preference}})
}
