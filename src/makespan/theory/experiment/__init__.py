"""The paper's experiment (section 4): SLACK against LPT and COMBINE on 780 instances."""
