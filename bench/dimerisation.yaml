# Dimerisation, model 003 of the test suite of Evans, Gillespie and Wilkinson (2008): about 65 events a replication.
model:
  kind: events
  horizon: 50
  variables: {single: 100, paired: 0}
  events:
    join:
      rate: 0.001*single*(single - 1)/2
      set: {single: single - 2, paired: paired + 1}
    split:
      rate: 0.01*paired
      set: {single: single + 2, paired: paired - 1}
  observe: [0, 10, 20, 30, 40, 50]
