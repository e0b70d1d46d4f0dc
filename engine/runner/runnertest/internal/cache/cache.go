// Package cache is the library that the manual tests: a set of keys with a capacity.
package cache

import "slices"

// A Cache has the keys that were added last.
type Cache struct {
	Capacity int
	// LRU makes a key that is found the newest.
	LRU bool
	// Strict has a full cache refuse a new key, where it would drop the oldest.
	Strict bool

	keys []string // the oldest first
}

// Put adds a key, and reports whether the cache then has it.
func (c *Cache) Put(key string) bool {
	switch {
	case slices.Contains(c.keys, key):
	case len(c.keys) < c.Capacity:
		c.keys = append(c.keys, key)
	case c.Strict:
		return false
	default:
		c.keys = append(c.keys[1:], key)
	}
	return true
}

// Get reports whether the cache has a key.
func (c *Cache) Get(key string) bool {
	i := slices.Index(c.keys, key)
	if i >= 0 && c.LRU {
		c.keys = append(slices.Delete(c.keys, i, i+1), key)
	}
	return i >= 0
}
