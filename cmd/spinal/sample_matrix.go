package main

import (
	"encoding/json"
	"fmt"
	"io"
	"iter"

	"spinal/models"
)

// maxMatrixJobs is the most jobs that GitHub Actions makes of one matrix.
const maxMatrixJobs = 256

// A matrixJob has a product as --product takes it.
type matrixJob struct {
	Number  int    `json:"number"`
	Product string `json:"product"`
}

// writeMatrix writes the products as the matrix of a job of GitHub Actions. It is one line, as a job's output must be.
func writeMatrix(out io.Writer, products iter.Seq[[]models.FeatureName]) error {
	jobs := []matrixJob{}
	for product := range products {
		if len(jobs) == maxMatrixJobs {
			return fmt.Errorf("a matrix has at most %d jobs, and there are more products", maxMatrixJobs)
		}
		jobs = append(jobs, matrixJob{Number: len(jobs) + 1, Product: models.Product(product).String()})
	}
	encoder := json.NewEncoder(out)
	encoder.SetEscapeHTML(false)
	return encoder.Encode(map[string][]matrixJob{"include": jobs})
}
