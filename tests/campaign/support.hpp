#pragma once

#include <nlohmann/json.hpp>

#include "solver/query/atoms/query_text.hpp"
#include "solver/sources/loader/load.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/workspace.hpp"
#include "verifier/campaign/campaign.hpp"

namespace certus::test::campaigns {

inline constexpr const char* cert2_query = "R(x | y), R(y | z)";
inline constexpr const char* sjf_hard_query = "R(x,u | x,v), R(v,y | u,y)";
inline constexpr const char* no_tripath_query = "R(x | y,x), R(y | x,u)";
inline constexpr const char* triangle_query = "R(x | y,z), R(z | x,y)";
inline constexpr const char* fork_query = "R(x,u | x,y), R(u,y | x,z)";

inline CampaignSettings on_query(const char* query, std::uint64_t instances,
                                 const char* claim = "theorems") {
  return {.query = parse_query(query), .claim = parse_claim(claim), .instances = instances};
}

inline std::string json_text(const CampaignReport& report) { return campaign_json(report).dump(2); }

inline Instance load_failure(const Failure& failure) {
  return parse_instance(read_file(failure.file));
}

}  // namespace certus::test::campaigns
