// Package rounds times alternatives fairly, by running them in turn. A round is one timed run of each.
package rounds

import "time"

// Fastest runs each of the candidates in turn, n times over, and returns the result of each one's
// shortest run. Taking turns spreads any slow period of the machine over all candidates.
func Fastest[K comparable, R any](n int, candidates []K, run func(K) (R, time.Duration, error)) (map[K]R, error) {
	results, times := map[K]R{}, map[K]time.Duration{}
	for range n {
		for _, candidate := range candidates {
			result, elapsed, err := run(candidate)
			if err != nil {
				return nil, err
			}
			if best, ok := times[candidate]; !ok || elapsed < best {
				results[candidate], times[candidate] = result, elapsed
			}
		}
	}
	return results, nil
}
