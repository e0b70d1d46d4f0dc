package cache

import (
	"fmt"
	"slices"
	"testing"

	"spinal/engine/runner"
	"spinal/engine/runner/runnertest"
	"spinal/models"
)

func TestCache(t *testing.T) {
	runnertest.Run(t, "cache.iofts", runner.Func(start, step))
}

func start(product models.Product) *Cache {
	return &Cache{Capacity: 2, LRU: slices.Contains(product, "lru"), Strict: slices.Contains(product, "strict")}
}

func step(c *Cache, input string) []string {
	name, arguments := runner.SplitAction(input)
	method := c.Get
	if name == "put" {
		method = c.Put
	}
	return []string{fmt.Sprintf("ok(%t)", method(arguments[0]))}
}
