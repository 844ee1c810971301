package estimate

// Deadlocks returns how many of the replications 0 to n-1 of a model of processes are deadlocked, and the first of them.
func (s *Sample) Deadlocks(n int) (first, count int) {
	if !s.Layout.Processes {
		return 0, 0
	}
	for replication, flag := range s.column(s.Layout.DeadlockIndex(), n) {
		if flag == 1 && s.Has(replication) {
			if count++; count == 1 {
				first = replication
			}
		}
	}
	return first, count
}
