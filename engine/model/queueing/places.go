package queueing

import "github.com/croupier-sim/croupier/internal/input/shape"

// places has an example of each key, and the words that people try for it.
var places = []shape.Place{
	{Path: "model", Where: shape.InModel, Forms: []shape.Form{
		shape.HorizonForm,
		shape.WarmupForm,
		{Line: "stations: {desk: {servers: 2, service: {dist: exponential, mean: 1}}}", Guesses: "station queues queue nodes services stages steps tiers"},
		{Line: "sources: [{to: desk, rate: «0.5»}]", Guesses: "source arrivals arrival clients generators traffic workload"},
		{Line: "kendall: M/M/«3»", Guesses: "servers c num_servers n_servers tellers agents notation"},
		{Line: "arrival_rate: «0.5»", Guesses: "lambda"},
		{Line: "service_rate: «2»", Guesses: "mu"},
		{Line: "service: {dist: exponential, mean: «1»}", Guesses: "service_time mean_service_time"},
		{Line: "customers: «10000»", Guesses: "num_customers n_customers max_customers jobs requests patients"},
		{Line: "percentiles: [50, 99]", Guesses: "quantiles percentile"},
		{Line: "resources: {nurse: 2}"},
	}},
	{Path: "model stations *", Where: "under a station", Forms: []shape.Form{
		{Line: "service: {dist: exponential, mean: «1»}", Guesses: "service_time service_times duration time processing_time latency delay"},
		{Line: "servers: «2»", Guesses: "workers agents c count num_servers threads replicas instances concurrency"},
		{Line: "capacity: «20»", Guesses: "queue_size queue_capacity queue_limit max_queue buffer buffer_size limit size"},
		{Line: "next: {desk: 0.1}", Guesses: "to then route routes routing goto destination"},
		{Line: "breakdowns: {after: {dist: exponential, mean: 100}, repair: 2}", Guesses: "mtbf mttf mttr failures failure_rate downtime"},
		{Line: "discipline: priority", Guesses: "policy order queue_discipline scheduling"},
		{Line: "patience: «5»", Guesses: "abandon abandonment renege reneging max_wait"},
		{Line: "next: {fork: [backend], timeout: 2, retries: 3}", Guesses: "retry max_retries backoff calls"},
	}},
	{Path: "model sources", Where: "in a source", Forms: []shape.Form{
		{Line: "to: «desk»", Guesses: "station target destination next queue route"},
		{Line: "interarrival: {dist: exponential, mean: «2»}", Guesses: "inter_arrival interarrival_time interval gap arrivals arrival distribution dist"},
		{Line: "class: «urgent»", Guesses: "name type"},
	}},
}
