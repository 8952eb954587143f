// Every key that BookSim 2 knows, and what Weft does with it. Values are the defaults.

const pairs = (text: string): [string, string][] =>
  text
    .trim()
    .split(/\s+/)
    .map((pair) => pair.split('=') as [string, string]);

/** Keys that Weft simulates. */
export const SUPPORTED: ReadonlyMap<string, string> = new Map(
  pairs(`
    topology=torus k=8 n=2 use_noc_latency=1 routing_function=none
    num_vcs=16 vc_buf_size=8 wait_for_tail_credit=0 vc_busy_when_full=0 hold_switch_for_packet=0
    vc_allocator=islip sw_allocator=islip alloc_iters=1 speculative=0 input_speedup=1 channel_width=128
    routing_delay=1 vc_alloc_delay=1 sw_alloc_delay=1 st_prepare_delay=0 st_final_delay=1 credit_delay=0
    traffic=uniform perm_seed=0 injection_rate=0.1 injection_rate_uses_flits=0 packet_size=1 packet_size_rate=1
    injection_process=bernoulli burst_alpha=0.5 burst_beta=0.5 burst_r1=-1
    use_read_write=0 write_fraction=0.5
    read_request_size=1 write_request_size=1 read_reply_size=1 write_reply_size=1
    read_request_begin_vc=0 read_request_end_vc=5 write_request_begin_vc=2 write_request_end_vc=7
    read_reply_begin_vc=8 read_reply_end_vc=13 write_reply_begin_vc=10 write_reply_end_vc=15
    sim_type=latency warmup_periods=3 sample_period=1000 max_samples=10 sim_count=1 seed=0 include_queuing=1
    latency_thres=500 warmup_thres=0.05 acc_warmup_thres=0.05 stopping_thres=0.05 acc_stopping_thres=0.05`),
);

/** Keys for which any other value would change the result in a way that Weft does not simulate. */
export const FIXED: ReadonlyMap<string, string> = new Map(
  pairs(`
    subnets=1 classes=1 c=1 xr=1 link_failures=0 router=iq priority=none measure_stats=1 arb_type=round_robin
    internal_speedup=1 output_speedup=1 output_buffer_size=-1 noq=0 buf_size=-1 buffer_policy=private
    vc_prioritize_empty=0 vc_shuffle_requests=0
    read_request_subnet=0 read_reply_subnet=0 write_request_subnet=0 write_reply_subnet=0`),
);

/** Likewise, but they matter only with `speculative = 1`. */
export const FIXED_IF_SPECULATIVE: ReadonlyMap<string, string> = new Map(
  pairs('spec_check_elig=1 spec_check_cred=1 spec_mask_by_reqs=0 spec_sw_allocator=prio'),
);

/** Keys that BookSim reads only for other topologies, routers or settings, all of which are refused. */
export const INERT: ReadonlySet<string> = new Set(
  `x y yr in_ports out_ports network_file channel_file fail_seed vct output_delay class_priority
   vc_priority_donation private_bufs private_buf_size private_buf_start_vc private_buf_end_vc max_held_slots
   feedback_aging_scale feedback_offset batch_size batch_count max_outstanding_requests sent_packets_out
   deadlock_warn_timeout power_output_file tech_file channel_sweep`.split(/\s+/),
);

/** Keys that ask for a report and change no result. */
export const REPORTS: ReadonlySet<string> = new Set(
  `print_activity print_csv_results pair_stats viewer_trace sim_power stats_out watch_file watch_flits
   watch_packets watch_transactions watch_out injected_flits_out received_flits_out stored_flits_out
   sent_flits_out outstanding_credits_out ejected_flits_out active_packets_out used_credits_out
   free_credits_out max_credits_out`.split(/\s+/),
);
