package protocol

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"spinal/engine/internal/programs/session"
)

// responseLines returns the lines that stand for a response.
func responseLines(response *http.Response, body []byte, headers []string) ([]string, error) {
	lines := []string{"HTTP " + strconv.Itoa(response.StatusCode)}
	for _, name := range headers {
		for _, value := range headerValues(response, name) {
			lines = append(lines, name+": "+value)
		}
	}
	switch {
	case json.Valid(body):
		return append(lines, canonicalJSON(body)), nil
	case bytes.IndexByte(body, 0) >= 0:
		digest := sha256.Sum256(body)
		return append(lines, fmt.Sprintf("binary: %d bytes, SHA-256 %x", len(body), digest[:8])), nil
	case bytes.Count(body, []byte("\n")) > maxReplyLines:
		return nil, session.Faultf("the body has more than %d lines", maxReplyLines)
	}
	for line := range strings.Lines(string(body)) {
		lines = append(lines, strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r"))
	}
	return lines, nil
}

// headerValues also knows the two headers that package http takes out of a response.
func headerValues(response *http.Response, name string) []string {
	values := response.Header.Values(name)
	switch {
	case strings.EqualFold(name, "Transfer-Encoding"):
		return response.TransferEncoding
	case strings.EqualFold(name, "Connection") && len(values) == 0 && response.Close && response.ProtoAtLeast(1, 1):
		return []string{"close"}
	}
	return values
}

// canonicalJSON returns a valid JSON text without blanks, and with its keys sorted. Numbers stay as they are written.
func canonicalJSON(text []byte) string {
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	var value any
	_ = decoder.Decode(&value) // it is valid

	var canonical strings.Builder
	encoder := json.NewEncoder(&canonical)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(value) // what has been decoded can be encoded
	return strings.TrimSuffix(canonical.String(), "\n")
}
