-- Counts replies that are not a 200 with the expected body length. wrk alone would accept a redirect.
local threads = {}

function setup(thread)
  table.insert(threads, thread)
end

-- The arguments are the body's length and a file of cookies, which the requests take in turn.
function init(arguments)
  expected_bytes = tonumber(arguments[1])
  wrong, requests = 0, {}
  for cookie in io.lines(arguments[2]) do
    table.insert(requests, wrk.format(nil, nil, { Host = "localhost", Cookie = cookie }))
  end
  -- Or each short run would use only the first ones.
  math.randomseed(os.time())
  turn = math.random(#requests)
end

function request()
  turn = turn % #requests + 1
  return requests[turn]
end

function response(status, _, body)
  if status ~= 200 or #body ~= expected_bytes then
    wrong = wrong + 1
  end
end

function done(summary, latency)
  local all_wrong = 0
  for _, thread in ipairs(threads) do
    all_wrong = all_wrong + thread:get("wrong")
  end
  local errors = summary.errors
  print(string.format("RESULT %d %d %d %d %d", summary.requests, summary.duration, latency:percentile(99),
    all_wrong, errors.connect + errors.read + errors.write + errors.timeout))
end
