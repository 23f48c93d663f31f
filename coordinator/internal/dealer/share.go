package dealer

import (
	"cmp"
	"slices"
	"time"
)

// These are in seconds of one thread.
const (
	// headStart is how far before the others a newcomer begins, so that a small
	// study ends on the first thread that it gets.
	headStart = 1.0
	// reserve bounds the head starts of newcomers that overtake one another.
	reserve = 4 * headStart
	// deposit is what each thread that is held counts for, on top of the time used.
	// Without it, whoever is behind would take every thread, perhaps for hours.
	deposit = 1.0
)

// An account is the thread time of one user, or of one study.
type account struct {
	// used means something only beside the other accounts of its group.
	used float64
	// threads counts those that it holds, and lastLease is its newest lease's id.
	threads   int
	lastLease uint64
}

// compare puts first the account that has used less, and among equals the one
// that has waited longer.
func (a *account) compare(b *account) int {
	return cmp.Or(cmp.Compare(a.used+deposit*float64(a.threads), b.used+deposit*float64(b.threads)), cmp.Compare(a.lastLease, b.lastLease))
}

// forfeit drops the credit of an account that had no use for a thread which
// went to taker. Time that is not wanted cannot be saved up.
func (a *account) forfeit(taker *account) { a.used = max(a.used, taker.used-headStart) }

// A group is a set of accounts that share alike.
type group struct {
	accounts []*account
	// floor is the earliest that a newcomer may begin. It rises as accounts leave,
	// so that a stream of newcomers uses up the reserve, and starves nobody.
	floor float64
}

// least returns the lowest use. The group must not be empty.
func (g *group) least() float64 {
	return slices.MinFunc(g.accounts, func(a, b *account) int { return cmp.Compare(a.used, b.used) }).used
}

func (g *group) join(a *account) {
	a.used = g.floor + reserve
	if len(g.accounts) > 0 {
		g.floor = max(g.floor, g.least()-reserve)
		a.used = max(g.floor, g.least()-headStart)
	}
	g.accounts = append(g.accounts, a)
}

// leave reports whether the group is left empty.
func (g *group) leave(a *account) (empty bool) {
	g.accounts = slices.DeleteFunc(g.accounts, func(other *account) bool { return other == a })
	if len(g.accounts) == 0 {
		return true
	}
	g.floor = max(g.floor, min(a.used, g.floor+headStart, g.least()+headStart))
	return false
}

// A user is the owner of some running studies.
type user struct {
	account
	name string
	// studies holds the accounts of the user's studies, by priority.
	studies map[int32]*group
}

// A share is a study's claim on the threads.
type share struct {
	account
	user     *user
	priority int32
}

// shares divides thread time equally between users, and a user's part equally
// between those of their studies that have the highest priority.
type shares struct {
	users  group
	byName map[string]*user
	// charged is when time was last added to the accounts.
	charged time.Time
}

// open gives a job its share. Among equals it queues behind lastLease.
func (all *shares) open(job Job, lastLease uint64) *share {
	u := all.byName[job.Owner]
	if u == nil {
		u = &user{account: account{lastLease: lastLease + 1}, name: job.Owner, studies: map[int32]*group{}}
		if all.byName == nil {
			all.byName = map[string]*user{}
		}
		all.byName[u.name] = u
		all.users.join(&u.account)
	}
	if u.studies[job.Priority] == nil {
		u.studies[job.Priority] = &group{}
	}
	s := &share{account: account{lastLease: lastLease + 1}, user: u, priority: job.Priority}
	u.studies[s.priority].join(&s.account)
	return s
}

func (all *shares) close(s *share) {
	u := s.user
	u.threads -= s.threads
	if u.studies[s.priority].leave(&s.account) {
		delete(u.studies, s.priority)
	}
	if len(u.studies) == 0 {
		delete(all.byName, u.name)
		all.users.leave(&u.account)
	}
}

// charge adds the time since it was last called to the accounts that held threads.
func (d *Dealer) charge(now time.Time) {
	seconds := max(0, now.Sub(d.shares.charged).Seconds())
	d.shares.charged = now
	for _, s := range d.studies {
		used := seconds * float64(s.share.threads)
		s.share.used += used
		s.share.user.used += used
		s.countThreads()
	}
}

// countThreads brings a study's account, and its user's, up to date with its leases.
func (s *study) countThreads() {
	own, u := s.share, s.share.user
	u.threads += s.leases - own.threads
	own.threads = s.leases
	own.lastLease = max(own.lastLease, s.lastLease)
	u.lastLease = max(u.lastLease, s.lastLease)
}

// moreDeserving orders studies by their users' time, then by priority, then by their own time.
func moreDeserving(x, y *study) int {
	a, b := x.share, y.share
	if a.user != b.user {
		return cmp.Or(a.user.compare(&b.user.account), cmp.Compare(a.user.name, b.user.name))
	}
	return cmp.Or(cmp.Compare(b.priority, a.priority), a.compare(&b.account))
}

// served notes a lease that has just been granted. The studies must still be
// in the order in which they were offered the thread.
func (d *Dealer) served(l *lease) {
	l.study.countThreads()
	if l.errand != nil || l.audit != nil {
		return // These go out of turn.
	}
	taker := l.study.share
	for _, s := range d.studies[:slices.Index(d.studies, l.study)] {
		if passed := s.share; passed.user != taker.user {
			passed.user.forfeit(&taker.user.account)
		} else if passed.priority == taker.priority {
			passed.forfeit(&taker.account)
		}
	}
}

// threadsDue estimates how many threads a study will have. One that is behind a
// higher priority has only what is left over.
func (d *Dealer) threadsDue(s *study) float64 {
	u := s.share.user
	for priority := range u.studies {
		if priority > s.share.priority {
			return float64(s.leases)
		}
	}
	return float64(d.totals.Threads) / float64(len(d.shares.byName)*len(u.studies[s.share.priority].accounts))
}
