// The programs of ../workloads, as a Go programmer would write them.
//
//	peer WORKLOAD SIZE
//
// SIZE is the value of the CLANG program's first constant. The workload `text` prints the input
// of words_input.
package main

import (
	"bufio"
	"fmt"
	"math"
	"os"
	"strconv"
	"sync"
	"sync/atomic"
)

func all(n int, body func(int)) {
	var group sync.WaitGroup
	group.Add(n)
	for i := 0; i < n; i++ {
		go func(i int) { body(i); group.Done() }(i)
	}
	group.Wait()
}

func sum(values []int) (total int) {
	for _, v := range values {
		total += v
	}
	return
}

type barrier struct {
	lock          sync.Mutex
	size, arrived int
	gate          chan struct{}
}

func newBarrier(size int) *barrier { return &barrier{size: size, gate: make(chan struct{})} }

func (b *barrier) sync() {
	b.lock.Lock()
	gate := b.gate
	if b.arrived++; b.arrived == b.size {
		b.arrived, b.gate = 0, make(chan struct{})
		close(gate)
	}
	b.lock.Unlock()
	<-gate
}

func counter(clients, n int) (total int) {
	var lock sync.Mutex
	all(clients, func(int) {
		for k := 1; k <= n; k++ {
			lock.Lock()
			total += k
			lock.Unlock()
		}
	})
	return
}

const slots = 16

func trade(items int, put func(int), get func() int) int {
	sums := make([]int, 8)
	all(8, func(id int) {
		total := 0
		for k := 1; k <= items; k++ {
			if id < 4 {
				put(k)
			} else {
				total += get()
			}
		}
		sums[id] = total
	})
	return sum(sums)
}

func bufferMonitor(items int) int {
	var lock sync.Mutex
	var slot [slots]int
	notFull, notEmpty, head, count := sync.NewCond(&lock), sync.NewCond(&lock), 0, 0
	return trade(items, func(x int) {
		lock.Lock()
		for count == slots {
			notFull.Wait()
		}
		slot[(head+count)%slots] = x
		count++
		lock.Unlock()
		notEmpty.Signal()
	}, func() int {
		lock.Lock()
		for count == 0 {
			notEmpty.Wait()
		}
		x := slot[head]
		head, count = (head+1)%slots, count-1
		lock.Unlock()
		notFull.Signal()
		return x
	})
}

func bufferServer(items int) int {
	put, get := make(chan int), make(chan int)
	go func() {
		var slot [slots]int
		head, count := 0, 0
		for {
			in, out := put, get
			if count == slots {
				in = nil
			} else if count == 0 {
				out = nil
			}
			select {
			case x := <-in:
				slot[(head+count)%slots] = x
				count++
			case out <- slot[head]:
				head, count = (head+1)%slots, count-1
			}
		}
	}()
	return trade(items, func(x int) { put <- x }, func() int { return <-get })
}

func rendezvous(calls int) (total int) {
	request, reply := make(chan int), make(chan int)
	go func() {
		for x := range request {
			reply <- 2 * x
		}
	}()
	for k := 1; k <= calls; k++ {
		request <- k
		total += <-reply
	}
	return
}

func ring(laps int) (hops int) {
	turn := make([]chan struct{}, 500)
	for i := range turn {
		turn[i] = make(chan struct{}, 1)
	}
	turn[0] <- struct{}{}
	all(500, func(id int) {
		for k := 0; k < laps; k++ {
			<-turn[id]
			hops++
			turn[(id+1)%500] <- struct{}{}
		}
	})
	return
}

func meetings(rounds int) int {
	tick, done := newBarrier(1000), make([]int, 1000)
	all(1000, func(id int) {
		k := 0
		for ; k < rounds; k++ {
			tick.sync()
		}
		done[id] = k
	})
	return sum(done)
}

func fib(k int) int {
	if k < 2 {
		return k
	}
	var a, b int
	var group sync.WaitGroup
	group.Add(2)
	go func() { a = fib(k - 1); group.Done() }()
	go func() { b = fib(k - 2); group.Done() }()
	group.Wait()
	return a + b
}

func million(size int) (total int) {
	var lock sync.Mutex
	here := newBarrier(size)
	all(size, func(id int) {
		here.sync()
		lock.Lock()
		total += id + 1
		lock.Unlock()
	})
	return
}

const side = 14 // of the largest board

type board struct {
	column      [side + 1]int
	up, down    [2*side + 1]int
	size, count int
}

func (b *board) place(row, low, high int) {
	for c := low; c <= high; c++ {
		if b.column[c]+b.up[row+c]+b.down[row-c+side] != 0 {
			continue
		}
		if row == b.size {
			b.count++
			continue
		}
		b.column[c], b.up[row+c], b.down[row-c+side] = 1, 1, 1
		b.place(row+1, 1, b.size)
		b.column[c], b.up[row+c], b.down[row-c+side] = 0, 0, 0
	}
}

func queens(size int) int {
	found := make([]int, size)
	all(size, func(i int) {
		b := board{size: size}
		b.place(1, i+1, i+1)
		found[i] = b.count
	})
	return sum(found)
}

func stencil(rounds int) int {
	a, b, phase := make([]int, 80002), make([]int, 80002), newBarrier(8)
	for i := 1; i <= 80000; i++ {
		a[i] = i * 7919 % 100003 * 1000
	}
	smooth := func(to, from []int, low int) {
		for k := low; k < low+10000; k++ {
			to[k] = (from[k-1] + 2*from[k] + from[k+1]) / 4
		}
		phase.sync()
	}
	all(8, func(i int) {
		for r := 0; r < rounds; r++ {
			smooth(b, a, i*10000+1)
			smooth(a, b, i*10000+1)
		}
	})
	return sum(a)
}

func churn(x, steps int) int {
	for k := 1; k <= steps; k++ {
		x = (x*31 + k) % 1000003
	}
	return x
}

func pipeline(items int) (total int) {
	source := make(chan int, slots)
	go func() {
		for k := 1; k <= items; k++ {
			source <- k
		}
		close(source)
	}()
	link := source
	for stage := 0; stage < 8; stage++ {
		in, out := link, make(chan int, slots)
		go func() {
			for x := range in {
				out <- churn(x, 120)
			}
			close(out)
		}()
		link = out
	}
	for x := range link {
		total += x
	}
	return
}

func pairs(count, rounds int) int {
	sums := make([]int, count)
	all(len(sums), func(id int) { sums[id] = rendezvous(rounds) })
	return sum(sums)
}

func farm(jobs, steps int) (total int) {
	var lock sync.Mutex
	given := 0
	take := func() int {
		lock.Lock()
		defer lock.Unlock()
		given++
		return given
	}
	all(8, func(int) {
		for job := take(); job <= jobs; job = take() {
			result := churn(job, steps)
			lock.Lock()
			total += result
			lock.Unlock()
		}
	})
	return
}

// A goroutine that blocks keeps the outer locks, which is less work than CLANG asks for.
type office struct {
	lock  sync.Mutex
	count int
	inner *office
}

func (o *office) pay(x int) {
	o.lock.Lock()
	if o.inner == nil {
		o.count += x
	} else {
		o.count++
		o.inner.pay(x)
	}
	o.lock.Unlock()
}

func nested(calls int) int {
	ledger := &office{}
	branch := &office{inner: ledger}
	teller := &office{inner: branch}
	all(8, func(int) {
		for k := 1; k <= calls; k++ {
			if k%4 == 0 {
				ledger.pay(k)
			} else {
				teller.pay(k)
			}
		}
	})
	return ledger.count + branch.count + teller.count
}

func chain(x int) (length int) {
	for ; x > 1; length++ {
		if x&1 == 1 {
			x = 3*x + 1
		} else {
			x /= 2
		}
	}
	return
}

func uneven(size int) int {
	steps := make([]int, size)
	all(size, func(i int) {
		total := 0
		for k := 1; k <= (i+1)*(i+1); k++ {
			total += chain(k)
		}
		steps[i] = total
	})
	return sum(steps)
}

type vector struct{ x, y, z float64 }

// A conversion keeps a product from being fused with a sum, which would change the result.
func (a vector) plus(b vector) vector  { return vector{a.x + b.x, a.y + b.y, a.z + b.z} }
func (a vector) minus(b vector) vector { return vector{a.x - b.x, a.y - b.y, a.z - b.z} }
func (a vector) times(k float64) vector {
	return vector{float64(a.x * k), float64(a.y * k), float64(a.z * k)}
}
func (a vector) dot(b vector) float64 { return float64(a.x*b.x) + float64(a.y*b.y) + float64(a.z*b.z) }

func bodies(steps int) int {
	const n, part = 1000, 125
	sky, phase := make([]struct{ place, speed vector }, n), newBarrier(n/part)
	for i := range sky {
		sky[i].place = vector{float64(i * 37 % 101), float64(i * 53 % 103), float64(i * 71 % 107)}
	}
	all(n/part, func(id int) {
		mine := sky[id*part : (id+1)*part]
		for step := 0; step < steps; step++ {
			for i := range mine {
				here, speed := mine[i].place, mine[i].speed
				for j := range sky {
					way := sky[j].place.minus(here)
					square := way.dot(way) + 1
					speed = speed.plus(way.times(0.001 / (square * math.Sqrt(square))))
				}
				mine[i].speed = speed
			}
			phase.sync()
			for i := range mine {
				mine[i].place = mine[i].place.plus(mine[i].speed)
			}
			phase.sync()
		}
	})
	total := 0.0
	for i := range sky {
		total += float64(float64(i) * sky[i].place.x)
	}
	return int(total * 1000)
}

func compose(text []byte, seed *int) []byte {
	for word := 0; word < 10; word++ {
		*seed = (*seed*1103515245 + 12345) & math.MaxInt32
		rank := *seed>>8%5000 + 1
		for letters := rank * rank; letters > 0; letters /= 26 {
			text = append(text, byte('a'+letters%26))
		}
		text = append(text, ' ')
	}
	return text
}

// The map holds pointers, so that only a new word needs a string of its own.
func words(lines int) int {
	scores := make([]int, 4)
	all(len(scores), func(id int) {
		counts, text, seed := map[string]*int{}, []byte{}, id
		for round := 0; round < lines; round++ {
			text = compose(text[:0], &seed)
			start := 0
			for k, letter := range text {
				if letter == ' ' {
					seen := counts[string(text[start:k])]
					if seen == nil {
						seen = new(int)
						counts[string(text[start:k])] = seen
					}
					*seen++
					start = k + 1
				}
			}
		}
		for word, seen := range counts {
			scores[id] += *seen * *seen * len(word)
		}
	})
	return sum(scores)
}

func newMatrix(n int) [][]float64 {
	rows, cells := make([][]float64, n), make([]float64, n*n)
	for i := range rows {
		rows[i] = cells[i*n : (i+1)*n]
	}
	return rows
}

func multiply(c, a, b [][]float64) {
	for i, row := range c {
		for j := range row {
			row[j] = 0
		}
		for k, factor := range a[i] {
			other := b[k][:len(row)]
			for j := range row {
				row[j] += float64(factor * other[j])
			}
		}
	}
}

func matrix(products int) int {
	const n = 200
	var trace [4]float64
	all(len(trace), func(id int) {
		a, b, c := newMatrix(n), newMatrix(n), newMatrix(n)
		for i := 1; i <= n; i++ {
			for j := 1; j <= n; j++ {
				a[i-1][j-1], b[i-1][j-1] = float64((i*j+id)%7), float64((i+2*j)%5)/(2*n)
			}
		}
		for round := 0; round < products; round++ {
			multiply(c, a, b)
			for i := range a {
				copy(a[i], c[i])
			}
		}
		for i := range a {
			trace[id] += a[i][i]
		}
	})
	return int((trace[0] + trace[1] + trace[2] + trace[3]) * 1000000)
}

type parcel struct {
	zone   int
	weight float64
	serial int
}

func before(a, b parcel) bool { return a.zone < b.zone || a.zone == b.zone && a.weight < b.weight }

func insertionSort(a []parcel) {
	for i := 1; i < len(a); i++ {
		held, j := a[i], i
		for ; j > 0 && before(held, a[j-1]); j-- {
			a[j] = a[j-1]
		}
		a[j] = held
	}
}

func quickSort(a []parcel) {
	if len(a) <= 12 {
		insertionSort(a)
		return
	}
	i, j := 0, len(a)-1
	for pivot := a[j/2]; i <= j; {
		for before(a[i], pivot) {
			i++
		}
		for before(pivot, a[j]) {
			j--
		}
		if i <= j {
			a[i], a[j] = a[j], a[i]
			i, j = i+1, j-1
		}
	}
	quickSort(a[:j+1])
	quickSort(a[i:])
}

func despatch(parcels int) int {
	checks := make([]int, 4)
	all(len(checks), func(id int) {
		load, seed, check := make([]parcel, parcels), id, 0
		for k := range load {
			seed = (seed*1103515245 + 12345) & math.MaxInt32
			load[k] = parcel{seed >> 21, float64(seed%2097152) / 8, k}
		}
		quickSort(load)
		for k := range load {
			check = (check*31 + load[k].serial) & math.MaxInt32
		}
		checks[id] = check
	})
	return sum(checks)
}

func mixed(calls int) int {
	results := make([]int, 2)
	all(2, func(part int) {
		if part == 0 {
			results[0] = counter(4, calls)
			return
		}
		x := 1
		for k := 0; k < calls*25/3; k++ {
			x = x * 48271 % 2147483647
		}
		results[1] = x
	})
	return sum(results)
}

func twoFights(calls int) int {
	results := make([]int, 2)
	all(2, func(side int) { results[side] = counter(4, calls) })
	return sum(results)
}

func plainFib(k int) int {
	if k < 2 {
		return k
	}
	return plainFib(k-1) + plainFib(k-2)
}

func bank(transfers int) (total int) {
	const size = 100000
	accounts := make([]struct {
		sync.Mutex
		balance int
	}, size)
	add := func(i, x int) {
		accounts[i].Lock()
		accounts[i].balance += x
		accounts[i].Unlock()
	}
	all(8, func(id int) {
		x := id + 1
		for k := 0; k < transfers; k++ {
			x = x * 48271 % 2147483647
			add(x%size, -1)
			add(x/1000%size, 1)
		}
	})
	for i := range accounts {
		total += i * accounts[i].balance
	}
	return
}

// Lines of ten words, each followed by a space. Some of the 50,000 words are far commoner than others.
func printText(lines int) {
	out, x := bufio.NewWriter(os.Stdout), 1
	for k := 1; k <= 10*lines; k++ {
		x = x * 48271 % 2147483647
		for word := (1 + x%(1+x/50000%50000)) * 7919; word > 0; word /= 26 {
			out.WriteByte(byte('a' + word%26))
		}
		out.WriteByte(' ')
		if k%10 == 0 {
			out.WriteByte('\n')
		}
	}
	out.Flush()
}

func countWords(int) (total int) {
	shards := make([]struct {
		sync.Mutex
		seen map[string]int
	}, 64)
	for i := range shards {
		shards[i].seen = map[string]int{}
	}
	work := make(chan []string, 8)
	go func() {
		var batch []string
		for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
			if batch = append(batch, lines.Text()); len(batch) == 200 {
				work <- batch
				batch = nil
			}
		}
		work <- batch
		close(work)
	}()
	all(4, func(int) {
		for batch := range work {
			for _, line := range batch {
				start, hash := 0, 0
				for k := 0; k < len(line); k++ {
					if line[k] != ' ' {
						hash = (hash*131 + int(line[k])) & 1073741823
						continue
					}
					shard := &shards[hash%64]
					shard.Lock()
					shard.seen[line[start:k]]++
					shard.Unlock()
					start, hash = k+1, 0
				}
			}
		}
	})
	for i := range shards {
		for word, n := range shards[i].seen {
			total += n * n * len(word)
		}
	}
	return
}

func channelPipeline(items int) (total int) {
	link := make(chan int)
	go func(out chan int) {
		for k := 1; k <= items; k++ {
			out <- k
		}
		close(out)
	}(link)
	for s := 1; s <= 16; s++ {
		next := make(chan int)
		go func(s int, in, out chan int) {
			for x := range in {
				out <- x + s
			}
			close(out)
		}(s, link, next)
		link = next
	}
	for x := range link {
		total += x
	}
	return
}

func fanIn(each int) (total int) {
	var feed [4]chan int
	for s := range feed {
		feed[s] = make(chan int, 16)
		go func(out chan int) {
			for k := 1; k <= each; k++ {
				out <- k
			}
		}(feed[s])
	}
	for k := 0; k < 4*each; k++ {
		select {
		case x := <-feed[0]:
			total += x
		case x := <-feed[1]:
			total += 2 * x
		case x := <-feed[2]:
			total += 3 * x
		case x := <-feed[3]:
			total += 4 * x
		}
	}
	return
}

func lockFreeStack(rounds int) int {
	var top atomic.Int64
	var next [64]atomic.Int64
	uses := make([]int, 64)
	push := func(n int64) {
		for {
			t := top.Load()
			if next[n].Store(t & 63); top.CompareAndSwap(t, t|63+1+n) {
				return
			}
		}
	}
	pop := func() int64 {
		for {
			if t := top.Load(); top.CompareAndSwap(t, t|63+1+next[t&63].Load()) {
				return t & 63
			}
		}
	}
	for n := int64(1); n < 64; n++ {
		push(n)
	}
	all(8, func(int) {
		for k := 0; k < rounds; k++ {
			n := pop()
			uses[n]++
			push(n)
		}
	})
	return sum(uses)
}

var workloads = map[string]func(size int) int{
	"monitor_call":        func(calls int) int { return counter(1, calls) },
	"monitor_contended":   func(calls int) int { return counter(8, calls) },
	"buffer_monitor":      bufferMonitor,
	"buffer_synchroniser": bufferServer,
	"rendezvous":          rendezvous,
	"semaphore_ring":      ring,
	"barrier":             meetings,
	"fork_join":           fib,
	"million":             million,
	"queens":              queens,
	"stencil":             stencil,
	"pipeline":            pipeline,
	"pairs":               func(rounds int) int { return pairs(100, rounds) },
	"few_pairs":           func(rounds int) int { return pairs(4, rounds) },
	"semaphore_farm":      func(jobs int) int { return farm(jobs, 120) },
	"farm":                func(jobs int) int { return farm(jobs, 1200) },
	"farm_coarse":         func(jobs int) int { return farm(jobs, 12000) },
	"nested":              nested,
	"uneven":              uneven,
	"bodies":              bodies,
	"words":               words,
	"matrix":              matrix,
	"sort":                despatch,
	"mixed":               mixed,
	"two_fights":          twoFights,
	"calls":               plainFib,
	"bank":                bank,
	"words_input":         countWords,
	"channel_pipeline":    channelPipeline,
	"fan_in":              fanIn,
	"lock_free_stack":     lockFreeStack,
}

func main() {
	if len(os.Args) == 3 {
		size, err := strconv.Atoi(os.Args[2])
		if os.Args[1] == "text" && err == nil {
			printText(size)
			return
		}
		if workload := workloads[os.Args[1]]; workload != nil && err == nil {
			fmt.Println(workload(size))
			return
		}
	}
	fmt.Fprintln(os.Stderr, "usage: peer WORKLOAD SIZE")
	os.Exit(2)
}
